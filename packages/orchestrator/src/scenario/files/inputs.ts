// The files that a scenario names, and their copies in a run folder or an image.
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { commonFolder } from '../../base/paths.ts';
import { choicesOf, movedTo } from '../../settings/protocols.ts';
import { buildsOf } from '../plan/module.ts';
import { fileNamed } from '../plan/import-paths.ts';
import type { Scenario } from '../schema/scenario.ts';

/** By the scenario's key, such as `topology.file`: a path. */
export type Inputs = Record<string, string>;

const RELATIVE_PATH = /(?:\bfrom|\bimport|\brequire|\bURL)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;
/** `new URL('./table.json', import.meta.url)`, which names a file that is copied with the protocol. */
const LITERAL_URL = /\bURL\s*\(\s*['"]\.\.?\/[^'"\n]+\.\w+['"]\s*,\s*import\.meta\.url\b/g;
/** Any other use of a module's own location, and an import of anything but a plain string. */
const COMPUTED_PATH = /\bimport\.meta\b|\b__(?:dir|file)name\b|\b(?:import|require)\((?!\s*['"][^'"]*['"]\s*[,)])/;

export function inputsOf(scenario: Scenario): Inputs {
  const { topology, mobility, events } = scenario;
  const modules = choicesOf(scenario).flatMap(([path, { module }]) =>
    module ? [[`${path.join('.')}.module`, module]] : [],
  );
  const traces = events.flatMap(({ temperature }, index) =>
    typeof temperature === 'object' ? [[`events.${index}.temperature.file`, temperature.file]] : [],
  );
  return {
    ...('file' in topology && { 'topology.file': topology.file }),
    ...(mobility && { 'mobility.file': mobility.file }),
    ...Object.fromEntries(modules),
    ...Object.fromEntries(traces),
  };
}

export function isModuleKey(key: string): boolean {
  return key.endsWith('.module');
}

/** A copy of the scenario that names other files. A tree of C files moves with its module. */
export function withInputs<T>(scenario: T, inputs: Inputs): T {
  const copy = structuredClone(scenario);
  for (const [key, path] of Object.entries(inputs)) {
    const steps = key.split('.');
    const name = steps.pop()!;
    const map = steps.reduce(
      (node, step) => (Object.hasOwn(Object(node), step) ? node[step] : undefined),
      Object(copy),
    );
    if (Object.hasOwn(Object(map), name)) Object.assign(map, isModuleKey(key) ? movedTo(map, path) : { [name]: path });
  }
  return copy;
}

/** The copies of one scenario's files, by the keys of another. A fault from the live page moves later events along. */
export function rekeyed(copies: Inputs, from: Scenario, to: Scenario): Inputs {
  const before = inputsOf(from);
  const byPath = new Map(Object.entries(copies).map(([key, copy]) => [before[key], copy]));
  return Object.fromEntries(
    Object.entries(inputsOf(to)).flatMap(([key, path]) => {
      const copy = before[key] === path ? copies[key] : byPath.get(path);
      return copy === undefined ? [] : [[key, copy]];
    }),
  );
}

/** Copies one input into `home`, and a protocol with the files that it names. Returns its path in there. */
export function copyInput(home: string, key: string, path: string, builds = buildsOf(path)): string {
  if (isModuleKey(key)) return copyModule(home, key, path, builds);
  // Two events may name files of one name.
  if (key.startsWith('events.')) return copyInto(home, `event-${key.split('.')[1]}/${basename(path)}`, path);
  if (key === 'mobility.file') return copyInto(home, `mobility/${basename(path)}`, path);
  return copyInto(home, basename(path), path);
}

function copyModule(home: string, key: string, module: string, builds: ReturnType<typeof buildsOf>): string {
  const paths = builds.length > 0 ? [...new Set(builds.flatMap(({ files }) => files))] : filesNamedBy(module);
  const top = commonFolder([...paths, ...builds.flatMap(({ c }) => c?.include ?? [])]);
  // Two versions of a protocol may well have files of the same names.
  const [, list, index] = /(override|event)s\.(\d+)/.exec(key) ?? [];
  const folder = list ? `${list}-${index}/` : '';
  return paths.map((each) => copyInto(home, folder + relative(top, each).replaceAll(sep, '/'), each))[0]!;
}

/** Whether a protocol may look for files beside it by paths that are known only when it runs. A copy would lack those. */
export function computesPaths(module: string): boolean {
  const isScript = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);
  const scripts = isScript(module) ? filesNamedBy(module).filter(isScript) : [];
  return scripts.some((file) => COMPUTED_PATH.test(readFileSync(file, 'utf8').replace(LITERAL_URL, '')));
}

function filesNamedBy(module: string): string[] {
  const files = new Set([realpathSync(module)]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(RELATIVE_PATH)) {
      const named = fileNamed(file, path!);
      if (named) files.add(named);
    }
  }
  return [...files];
}

function copyInto(home: string, path: string, source: string): string {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), readFileSync(source));
  return path;
}
