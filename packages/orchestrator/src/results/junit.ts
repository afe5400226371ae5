// JUnit XML, which CI servers show as test results.
import { accessSync, constants, existsSync, mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Builder } from 'junit-report-builder';
import { InputError, messageOf } from '../base/errors.ts';
import { printable } from '../base/words.ts';
import { writeWhole } from './folder.ts';

/** With neither `failure` nor `error`, it passed. */
export interface JunitCase {
  name: string;
  /** It was judged, and fell short. One line. */
  failure?: string;
  /** It broke or was cut short, so it could not be judged. One line. */
  error?: string;
  details?: string[];
}

export interface JunitSuite {
  name: string;
  cases: JunitCase[];
}

/** Call before anything starts. It refuses a path that cannot be written, or that holds anything but earlier JUnit XML. */
export function checkJunit(path: string | undefined): void {
  if (path === undefined) return;
  try {
    if (path === '' || /[\\/]$/.test(path)) throw new Error('it is not the name of a file');
    const found = statSync(path, { throwIfNoEntry: false });
    if (found && !found.isFile()) throw new Error('it is not a plain file');
    if (found?.size && !/^\s*(<\?xml[^>]*>\s*)?<testsuites?[\s>/]/.test(readFileSync(path, 'utf8')))
      throw new Error('it holds something other than JUnit XML. Name another file');
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(`--junit ${printable(path)} cannot be written: ${messageOf(error)}`);
  }
}

/** Call as the work starts, so that a job which is killed does not leave an earlier pass behind. */
export function startJunit(path: string | undefined, name: string): Promise<void> {
  return writeJunit(path, [{ name, cases: [{ name: 'runs to its end', error: 'it was killed, or is still going' }] }]);
}

/** Does nothing without a path. */
export async function writeJunit(path: string | undefined, suites: JunitSuite[]): Promise<void> {
  if (path === undefined) return;
  // The path may have become one of the result files since the start.
  checkJunit(path);
  // The package exports the builder itself, where its types put it under one more `default`.
  const library = (await import('junit-report-builder')).default as unknown as Builder;
  const builder = library.newBuilder().name('floodlab');
  for (const { name: suiteName, cases } of suites) {
    const suite = builder.testSuite().name(printable(suiteName));
    for (const { name, failure, error, details = [] } of cases) {
      const testCase = suite.testCase().className(printable(suiteName)).name(printable(name));
      // Some servers show only the body, and not the message.
      const reason = error ?? failure;
      const lines =
        reason === undefined || details.join('; ').includes(reason) ? details : [...reason.split('\n'), ...details];
      const text = forCdata(lines.map(printable).join('\n'));
      if (error !== undefined) testCase.error(printable(error), undefined, text);
      else if (failure !== undefined) testCase.failure(printable(failure)).stacktrace(text);
      else testCase.standardOutput(text);
    }
  }
  writeWhole(existsSync(path) ? realpathSync(path) : path, `${builder.build()}\n`);
}

/** The library escapes only the first `]]>` of a text. A second would end the section, and the rest be read as markup. */
function forCdata(text: string): string {
  const first = text.indexOf(']]>');
  return text.replaceAll(']]>', (end, index) => (index === first ? end : ']]]]><![CDATA[>'));
}
