import { existsSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { InputError, KeyError } from '../../base/errors.ts';
import { SHIPPED, shippedScenarios } from '../../base/package-files.ts';
import { didYouMean, printable } from '../../base/words.ts';
import { type Parsed, parseYaml } from './document.ts';
import { applyOverride, type Override } from './overrides.ts';
import { makePlan, type Plan } from '../plan/plan.ts';
import type { Scenario, ScenarioInput } from '../schema/scenario.ts';
import { normalise } from '../schema/schema.ts';
import { missingSpace } from './syntax-causes.ts';
import { readText } from '../../base/text.ts';
import { withInputs } from './inputs.ts';
import { folderOf, type Layer, layersOf, merged, placeOf, writerOf } from './extends.ts';
import { keysOf, mistakesIn, overlaps } from './mistakes.ts';
import { MAX_MISTAKES } from '../../base/limits.ts';

const SUMMARY_FORMAT = 1;

export const NOT_EMULATED =
  "holds a testbed's readings, from analyse. Nothing was emulated, so there is no run to repeat";

interface Loaded {
  scenario: Scenario;
  plan: Plan;
}

export const DEFAULT_SCENARIO = 'paper-line';

/**
 * Reads and checks a scenario file, a shipped scenario, a run's summary.json or a topology file.
 * `scenario` is as given; `plan.scenario` has its root named and its chaos turned into events.
 * With `allMistakes`, an error lists every mistake that can be found, and not only the first.
 */
export async function load(source: string, overrides: Override[] = [], { allMistakes = false } = {}): Promise<Loaded> {
  const path = findFile(source);
  const parsed = await readScenario(path);
  const layer = { path, value: { topology: { file: resolve(path) } }, ...parsed };
  const { scenario, plan } = await loadLayer(layer, overrides, allMistakes);
  return { scenario, plan: { ...plan, name: labelOf(source) } };
}

/** As `load`, but it also takes a program's own object. */
export function loadSource(source: ScenarioInput | string, overrides: Override[] = []): Promise<Loaded> {
  return typeof source === 'string' ? load(source, overrides) : loadLayer({ value: source }, overrides, false);
}

async function loadLayer(top: Layer, overrides: Override[], allMistakes: boolean): Promise<Loaded> {
  const base = overrides.findLast(({ key }) => key === 'extends');
  const layers = await layersOf(top, base, async (name, folder) => {
    const path = findFile(name, folder);
    return { path, value: undefined, ...(await readScenario(path)) };
  });
  const changes = overrides.filter(({ key }) => key !== 'extends' && key !== '$schema');
  const input = changes.reduce(applyOverride, merged(layers));
  const attempt = async (value: unknown): Promise<Loaded> => {
    const scenario = normalise(value, folderOf(top));
    return { scenario, plan: await makePlan(scenario) };
  };
  const located = (error: InputError): string => {
    if (!(error instanceof KeyError)) return error.message;
    const keys = keysOf(error);
    const override = top.path && changes.findLast(({ key }) => keys.length > 0 && overlaps(keys, key));
    const place = override ? override.written : placeOf(writerOf(layers, input, keys), keys);
    return place ? `${place}: ${slipBehind(error, input) ?? error.message}` : error.message;
  };
  try {
    return await attempt(input);
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    const mistakes = allMistakes ? await mistakesIn(input, error, attempt) : [error];
    throw new InputError(listOf(mistakes.map(located)));
  }
}

/** By file and line, with which each begins. */
function listOf(mistakes: string[]): string {
  if (mistakes.length === 1) return mistakes[0]!;
  const shown = mistakes.slice(0, MAX_MISTAKES).sort(new Intl.Collator('en', { numeric: true }).compare);
  const title =
    mistakes.length > shown.length ? `more than ${shown.length} mistakes, among them` : `${shown.length} mistakes`;
  return [`the scenario has ${title}:`, ...shown].join('\n');
}

export function labelOf(source: string): string {
  return basename(source).replace(/(\.[a-z0-9]+)?(\.gz)?$/i, '') || source;
}

/** Undefined for a topology file. */
async function readScenario(path: string): Promise<Parsed | undefined> {
  if (!/\.(ya?ml|json)(\.gz)?$/i.test(path)) return undefined;
  const parsed = unwrap(parseYaml(await readText(path), path), path);
  const { topology, items, nodes, features, geometry, geometries, coordinates } = Object(parsed.value);
  const lists = [parsed.value, items, nodes, features, geometries, coordinates, geometry?.coordinates];
  const listsNodes = topology === undefined && lists.some(Array.isArray);
  return listsNodes && /\.json(\.gz)?$/i.test(path) ? undefined : parsed;
}

/** `loss:10%` is valid YAML: a key without a value, or text in place of a map. */
function slipBehind({ key, path, reason }: KeyError, input: unknown): string | undefined {
  if (key !== undefined) return missingSpace(key);
  const value = path.reduce((node: unknown, step) => Object(node)[step], input);
  return typeof value === 'string' && reason.startsWith('expected keys') ? missingSpace(value) : undefined;
}

function findFile(source: string, from = '.'): string {
  const path = from === '.' || isAbsolute(source) ? source : join(from, source);
  const shipped = shippedScenarios();
  const folder = path.replace(/(?<=^|[\\/])replay\.yaml$/, '') || '.';
  const has = (name: string): boolean => existsSync(join(folder, name));
  if (!shipped.includes(source) && has('summary.json') && has('inputs/readings') && !has('replay.yaml'))
    throw new InputError(`${printable(folder)} ${NOT_EMULATED}`);
  // A folder of results may well be called after the scenario that made them.
  const exists = existsSync(path) && !(statSync(path).isDirectory() && shipped.includes(source));
  if (exists) return path;
  if (shipped.includes(source)) return join(SHIPPED, `${source}.yaml`);
  const advice = didYouMean(source, shipped) || `. The shipped ones are ${shipped.join(', ')}`;
  throw new InputError(`${printable(path)} is neither a file nor a shipped scenario${advice}`);
}

/** A summary.json holds the scenario that made it, and names the copies of its files. */
function unwrap(parsed: Parsed, path: string): Parsed {
  const { format, scenario, inputs, log } = Object(parsed.value);
  if (format === undefined || scenario === undefined) return parsed;
  if (log !== undefined) throw new InputError(`${path} ${NOT_EMULATED}`);
  if (Number(format) !== SUMMARY_FORMAT) {
    throw new InputError(`${path}: this summary has format ${printable(String(format))}, which needs a newer floodlab`);
  }
  return { value: withInputs(scenario, Object(inputs)), lineOf: (keys) => parsed.lineOf(['scenario', ...keys]) };
}
