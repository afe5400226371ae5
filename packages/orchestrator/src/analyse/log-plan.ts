// The plan that the figures need, made from a log and the command line in place of a scenario.
import { InputError } from '../base/errors.ts';
import { formatDuration, parseDuration } from '../base/units.ts';
import { listed, nodesCalled, printable } from '../base/words.ts';
import { RULES } from '../figures/expectations.ts';
import type { Log } from '../input/readings/read-log.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { load, loadSource } from '../scenario/files/load.ts';
import { applyOverride, type Override } from '../scenario/files/overrides.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Scenario, ScenarioInput } from '../scenario/schema/scenario.ts';
import { normalise } from '../scenario/schema/schema.ts';

export interface LogPlan extends BasePlan {
  /** Most of it is defaults that say nothing of the testbed. */
  scenario: Scenario;
  /** Undefined if none was given. */
  topology: Scenario['topology'] | undefined;
  /** The one that `--root` names. */
  root: number | undefined;
  warnings: string[];
}

const OF_NETWORK = /^(?:topology(?:\.|$)|root$)/;
const OF_MEASUREMENT = /^(?:expect(?:\.|$)|measure\.(?:every|warmup)$|protocol\.period$)/;
const LEAST_EVERY_NS = 1e6;
/** Clocks and `measure.every` may differ by this share without a warning. */
const SPACING_SLACK = 0.05;

const NO_ENERGY = 'a log does not tell what the radios drew';
/** Why a log cannot serve for an expectation. */
const BEYOND_A_LOG: Record<string, string> = {
  maxTrueTimeError: 'a log does not tell true time',
  maxTimeStep: "without true time, a step cannot be told from a late trigger or a node's restart",
  convergedWithin: 'a log does not tell when the nodes were switched on',
  failoverWithin: 'a log does not tell when a root died or was cut off',
  invariants: 'a log does not tell who could reach whom',
  maxDutyCycle: NO_ENERGY,
  maxNodeDutyCycle: NO_ENERGY,
  batteryLife: NO_ENERGY,
};

export async function planLog(log: Log, topologyFile: string | undefined, overrides: Override[]): Promise<LogPlan> {
  const stray = overrides.find(({ key }) => !OF_NETWORK.test(key) && !OF_MEASUREMENT.test(key));
  if (stray) {
    const keys = 'expect, measure.every, measure.warmup, protocol.period, root and topology';
    throw new InputError(`${stray.written}: nothing is emulated, so analyse takes only ${keys}`);
  }
  const ofNetwork = overrides.filter(({ key }) => OF_NETWORK.test(key));
  const hasTopology = topologyFile !== undefined || ofNetwork.some(({ key }) => key !== 'root');
  const { plan } = await (topologyFile === undefined
    ? loadSource({ topology: hasTopology ? {} : starOf([...log.nodes.keys()]) } as ScenarioInput, ofNetwork)
    : load(topologyFile, ofNetwork));
  checkNodes(log, plan);
  const given = overrides.filter(({ key }) => OF_MEASUREMENT.test(key)).reduce<unknown>(applyOverride, {});
  checkExpectations(Object.keys(Object(Object(given).expect)), log, hasTopology);
  const { scenario, warnings } = settle(Object(given), log);
  return {
    ...plan,
    scenario,
    durationNs: parseDuration(scenario.duration),
    periodNs: parseDuration(scenario.protocol.period),
    everyNs: parseDuration(scenario.measure.every),
    warmupNs: parseDuration(scenario.measure.warmup),
    batteryNodes: [],
    topology: hasTopology ? plan.scenario.topology : undefined,
    root: ofNetwork.some(({ key }) => key === 'root') ? plan.network.root : undefined,
    warnings: [...(plan.fileInfo?.notes ?? []), ...warnings],
  };
}

/** Stands in for an unknown topology, so that all nodes form one part. */
function starOf([first, ...others]: string[]): { edges: string[][] } {
  return { edges: [[first!], ...others.map((name) => [first!, name])] };
}

function checkNodes(log: Log, { network }: Plan): void {
  const strangers = [...log.nodes.keys()].filter((name) => !network.has(name));
  if (strangers.length > 0)
    throw new InputError(`the topology lacks ${listed(strangers)} of the log. Its nodes are ${listed(network.names)}`);
  // Errors are taken within parts, so those between them would be hidden.
  const apart = [...network.names.keys()].filter((node) => network.hops[node] === Infinity);
  if (apart.length === 0) return;
  const root = printable(network.names[network.root]!);
  throw new InputError(
    `the topology has no path from ${root} to ${nodesCalled(apart, network.names)}. Mend it, or name the root with --root`,
  );
}

function checkExpectations(names: string[], { has }: Log, hasTopology: boolean): void {
  const lacks: Record<string, string | false> = {
    maxGlobalError: false,
    meanGlobalError: false,
    p99GlobalError: false,
    maxLocalError: !hasTopology && 'a log does not tell who is a neighbour. Add --topology',
    syncedFraction: !has.synced && 'the log has no column "synced"',
    roots: !has.root && 'the log has no column "root"',
  };
  for (const name of names.filter((each) => RULES.has(each))) {
    const lack = lacks[name] ?? BEYOND_A_LOG[name] ?? 'a log does not tell it';
    if (lack) throw new InputError(`expect.${name} cannot be judged: ${lack}`);
  }
}

/** Fills in the spacing, the length and the warm-up, and checks the keys as those of any scenario. */
function settle(given: { measure?: Partial<Scenario['measure']> }, log: Log): Pick<LogPlan, 'scenario' | 'warnings'> {
  const scenarioOf = (duration: string, measure: object): Scenario =>
    normalise(
      {
        ...given,
        topology: { line: 1 },
        clock: { wander: '0ppm' },
        duration,
        measure: { ...measure, ...given.measure },
      },
      '.',
    );
  const seenNs = log.everyNs;
  if (given.measure?.every === undefined && seenNs !== undefined && seenNs < LEAST_EVERY_NS) {
    throw new InputError(
      "the clocks move by less than 1ms from one trigger to the next. The time must be a clock's reading, not its offset, in the header's unit",
    );
  }
  const spacing = seenNs === undefined ? {} : { every: formatDuration(seenNs) };
  const everyNs = parseDuration(scenarioOf('30d', spacing).measure.every);
  const durationNs = log.triggers * everyNs;
  const scenario = scenarioOf(formatDuration(durationNs), spacing);
  const warnings: string[] = [];
  if (seenNs !== undefined && Math.abs(seenNs - everyNs) > SPACING_SLACK * everyNs) {
    const seen = `the log's triggers are ${formatDuration(Math.max(0, seenNs))} apart`;
    warnings.push(`measure.every is ${scenario.measure.every}, but ${seen}. Is the header's unit right?`);
  }
  // A probes.csv keeps its run's warm-up wherever that leaves a trigger.
  const leastNs = parseDuration(scenario.measure.warmup) * (log.isProbes ? 1 : 2);
  if (given.measure?.warmup === undefined && durationNs < leastNs) {
    warnings.push(
      `The log is too short for the usual warm-up of ${scenario.measure.warmup}, so every trigger counts. Set measure.warmup to leave out its start.`,
    );
    scenario.measure.warmup = '0s';
  }
  return { scenario, warnings };
}
