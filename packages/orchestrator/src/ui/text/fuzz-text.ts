import { join } from 'node:path';
import { counted, printable } from '../../base/words.ts';
import { type FuzzResult, unjudgedChecks } from '../../results/fuzz-folder.ts';
import type { JunitCase, JunitSuite } from '../../results/junit.ts';
import { commandLine } from '../../base/command.ts';
import { figure, percent } from '../../base/format.ts';
import { INVARIANTS } from '../../invariants/violation.ts';

const TOO_FEW = 'too few nodes were synced and in reach of each other';

const WORST = [
  ['failoverPeriods', 'wait for a root', 'periods'],
  ['timeStepUs', 'time step', 'µs'],
  ['globalErrorUs', 'global error', 'µs'],
] as const;

export function fuzzText(result: FuzzResult, folder: string): string {
  const { runs, failed, findings, worst, checked, judged, complete } = result;
  const unjudged = unjudgedChecks(result);
  const lines = [
    `${counted(runs, 'schedule')}${complete ? '' : ' before the interruption'}, ${failed} failed. Checked: ${checked.join(', ')}`,
    '',
    'Judged in',
    ...checked.map((name) => {
      const warning = unjudged.includes(name) ? `: NOT JUDGED, since ${TOO_FEW}` : '';
      return `  ${name.padEnd(17)}${percent(judged[name]!)} of the schedules${warning}`;
    }),
    ...(unjudged.length > 0 ? ['  If the protocol is only slow to converge, raise measure.warmup.'] : []),
    '',
    'Worst seen',
    ...WORST.map(([name, label, unit]) => {
      const record = worst[name];
      return `  ${label.padEnd(17)}${record ? `${figure(record.value, unit).padEnd(16)}${record.file}` : 'none'}`;
    }),
  ];
  for (const { kind, count, file, events, text } of findings) {
    lines.push(
      '',
      `${kind}: ${counted(count, 'schedule')}, the smallest with ${counted(events, 'event')}`,
      `  ${printable(text)}`,
      `  ${commandFor(folder, file)}`,
    );
  }
  return `${lines.join('\n')}\n`;
}

/** A case for each kind of finding that there could be. */
export function fuzzSuite(result: FuzzResult, folder: string): JunitSuite {
  const { name, runs, findings, checked, judged, complete } = result;
  const kinds = [...INVARIANTS, ...checked.filter((kind) => kind !== 'invariants'), 'crash'];
  const cases = kinds.map((kind): JunitCase => {
    const finding = findings.find((each) => each.kind === kind);
    if (!finding && !complete) return { name: kind, error: 'not judged: it was interrupted' };
    if (!finding) {
      const details = kind in judged ? [`Judged in ${percent(judged[kind]!)} of ${counted(runs, 'schedule')}.`] : [];
      const error = unjudgedChecks(result).includes(kind) ? `not judged, since ${TOO_FEW}` : undefined;
      return { name: kind, error, details };
    }
    const failure = `${finding.count} of ${counted(runs, 'schedule')}. ${printable(finding.text)}`;
    return { name: kind, failure, details: [commandFor(folder, finding.file)] };
  });
  return { name, cases };
}

function commandFor(folder: string, file: string): string {
  return commandLine(['floodlab', 'run', join(folder, file)]);
}
