import { resolve } from 'node:path';
import * as z from 'zod';
import { InputError, KeyError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { eventSchema } from './event-schema.ts';
import * as is from '../../base/fields.ts';
import { MAX_EVENTS, MAX_NODES } from '../../base/limits.ts';
import { FILE_OPTIONS } from '../../input/topology/readers/common/parse-state.ts';
import { paramsSchema } from '../../settings/params.ts';
import { choiceFields, overridesSchema, settleProtocols } from '../../settings/protocol-schema.ts';
import { withPeriodsResolved } from '../../settings/periods.ts';
import { physicalFields, settleRadio } from '../../settings/radio-schema.ts';
import { DEFAULT_CONVERGED_BELOW } from '../../settings/settings.ts';
import type { Scenario } from './scenario.ts';
import { formatDuration, parseDuration, parsePpm } from '../../base/units.ts';
import { linkChangeSchema, linkFields, nodesSchema, spikeFields } from '../../settings/link-schema.ts';
import { formOf, verbOf } from '../../faults/faults.ts';
import { limitSchemas, RULES } from '../../figures/expectations.ts';

export const TOPOLOGY_KINDS = ['line', 'ring', 'star', 'grid', 'tree', 'random', 'edges', 'file'] as const;
export const OFF_CURRENTS = { idle: '8mA', sleep: '0.001mA' };
export const LINK_DEFAULTS = { delay: '3.3us', loss: '0%' };

/** Lookahead in virtual time counts on no crystal being 2% off. A random walk of the frequency with this deviation never gets near that. */
const MAX_WALK_PPM = 1000;

const PERIOD = '30s';
const WARMUP_NS = 300e9;
const WARMUP_PERIODS = 4;

const nodeCount = is.integer(1, MAX_NODES);
const seed = is.integer(0, 2 ** 32 - 1);
const metres = is.number(0.001, 1e9);

const grid = is.field((value) => {
  const [, columns, rows] = /^(\d+)\s*[x×*]\s*(\d+)$/i.exec(value) ?? [];
  if (!columns || !rows) throw new InputError(`${quote(value)} is not a size such as 5x5`);
  const nodes = Number(columns) * Number(rows);
  if (nodes < 1 || nodes > MAX_NODES) throw new InputError(`${quote(value)} is outside the limit of 1 to 30,000 nodes`);
  return `${Number(columns)}x${Number(rows)}`;
});

const edge = is
  .list(is.text, '[a, b]')
  .refine((names) => names.length === 1 || names.length === 2, 'an edge is [a, b], or [a] for a node with no link');

const topology = is
  .section({
    line: nodeCount.optional(),
    ring: nodeCount.optional(),
    star: nodeCount.optional(),
    grid: grid.optional(),
    tree: is.section({ nodes: nodeCount, fanout: nodeCount.default(2) }).optional(),
    random: is.section({ nodes: nodeCount, side: metres, range: metres.optional(), seed: seed.optional() }).optional(),
    edges: is.list(edge, '[[a, b], [b, c]]').optional(),
    file: is.text.optional(),
    range: metres.optional(),
    channel: is.integer(0, 255).optional(),
    columns: is.list(is.text, '[from, to, loss]').optional(),
    directed: is.flag.optional(),
    seed: seed.optional(),
  })
  .superRefine((given, context) => {
    const kinds = TOPOLOGY_KINDS.filter((kind) => given[kind] !== undefined);
    const stray = given.file === undefined && FILE_OPTIONS.find((key) => given[key] !== undefined);
    if (kinds.length === 0) context.addIssue(`needs one of ${TOPOLOGY_KINDS.join(', ')}, such as { line: 25 }`);
    else if (kinds.length > 1) context.addIssue(`has ${kinds.join(' and ')}. Keep one`);
    else if (stray) context.addIssue({ code: 'custom', path: [stray], message: 'goes only with "file"' });
  });

const clockOverride = is
  .section({ node: nodesSchema, skew: is.signedPpm(1000).optional(), boot: is.duration().optional() })
  .refine(({ skew, boot }) => (skew ?? boot) !== undefined, 'changes nothing. Add skew or boot');

export const DEFAULT_FORK_SKEW = '20ppm';

const sleepTimer = z.preprocess(
  (value) => (is.isEmpty(value) ? {} : value),
  is.valueOrSection(is.choice(['main']), is.section({ skew: is.ppm(1000).default(DEFAULT_FORK_SKEW) })),
);

const battery = is.section({
  capacity: is.capacity,
  selfDischarge: is.probability.default('2%'),
  except: z.preprocess(
    (value) => (Array.isArray(value) && value.length === 0 ? undefined : value),
    nodesSchema.optional(),
  ),
});

const mobility = is.section({
  file: is.text,
  match: is.choice(['name', 'index']).optional(),
  repeat: is.flag.optional(),
});

const wait = is.duration('0s', '1h');

export const scenarioSchema = is.section({
  // First, so that a mistake here is not reported as the lack of a topology.
  mobility: mobility.optional(),
  topology,
  root: is.text.optional(),
  duration: is.duration('1ms').default('1h'),
  seed: seed.default(1),
  protocol: is.section({
    ...choiceFields,
    period: is.duration('100ms', '1d').default(PERIOD),
    burst: is.integer(1, 32).default(5),
    window: is.integer(2, 64).default(2),
    forward: z.tuple([wait, wait], { error: 'expected two waits, such as [10ms, 50ms]' }).default(['10ms', '50ms']),
    spread: is.duration('0s', '1s').default('20ms'),
    priorDelay: is.duration('0s', '1s').default('3us'),
    election: is.flag.default(true),
    externalClock: is.flag.default(false),
    float32: is.flag.default(false),
    sleep: is.flag.default(false),
    params: paramsSchema,
    overrides: overridesSchema.optional(),
  }),
  clock: is.section({
    skew: is.ppm(1000).default('50ppm'),
    wander: is.ppm(10).default('0.0007ppm'),
    boot: is.duration().default('30s'),
    sleepTimer,
    overrides: is.list(clockOverride, '[{ node: 3, skew: -20ppm }]'),
  }),
  radio: is.section({
    model: is.choice(['links', 'physical']).default('links'),
    csma: is.choice(['unslotted', 'slotted', 'off']).default('unslotted'),
    interference: is.choice(['neighbours', 'everyone']).default('neighbours'),
    ...physicalFields,
    current: is.section({
      send: is.current.default('29mA'),
      listen: is.current.default('24mA'),
      idle: is.current.default(OFF_CURRENTS.idle),
      sleep: is.current.default(OFF_CURRENTS.sleep),
      volts: is.volts.default(3),
    }),
  }),
  battery: battery.optional(),
  links: is.section({
    delay: linkFields.delay.default(LINK_DEFAULTS.delay),
    jitter: linkFields.jitter.default('70ns'),
    distribution: linkFields.distribution.default('normal'),
    loss: linkFields.loss.default(LINK_DEFAULTS.loss),
    spike: is.section({ probability: spikeFields.probability.default('0%'), max: spikeFields.max.default('900us') }),
    outage: linkFields.outage.default('0s'),
    attenuation: linkFields.attenuation.optional(),
    overrides: is.list(linkChangeSchema, '[{ from: a, to: b, delay: 100us }]'),
  }),
  measure: is.section({
    every: is.duration('1ms').default('10s'),
    warmup: is.duration().optional(),
    convergedBelow: is.duration('1ns').default(DEFAULT_CONVERGED_BELOW),
    trigger: is.choice(['exact', 'stamped']).default('exact'),
  }),
  events: is
    .list(eventSchema, '[{ at: 10m, kill: root }]')
    .refine((events) => events.length <= MAX_EVENTS, 'has more events than the limit of 100,000'),
  chaos: is
    .section({
      every: is.duration('1s'),
      faults: is
        .list(is.choice(['kill', 'pause', 'partition', 'links', 'temperature']), '[kill, partition]')
        .refine((faults) => faults.length > 0, 'needs at least one fault')
        .default(['kill', 'pause', 'partition']),
    })
    .optional(),
  expect: is.section(limitSchemas() as Record<string, z.ZodType>),
});

/** Checks a scenario and fills in its defaults. `folder` is what its paths are relative to. */
export function normalise(input: unknown, folder: string): Scenario {
  const scenario = is.validate(scenarioSchema, withPeriodsResolved(withTopology(input), PERIOD)) as Scenario;
  const { topology } = scenario;
  const { every, warmup = defaultWarmup(scenario), ...measure } = scenario.measure as Partial<Scenario['measure']>;
  scenario.measure = { every, warmup, ...measure } as Scenario['measure'];
  settleProtocols(scenario, folder);
  checkAcrossKeys(scenario);
  settleRadio(scenario);
  if ('file' in topology) topology.file = resolve(folder, topology.file);
  if (scenario.mobility) scenario.mobility.file = resolve(folder, scenario.mobility.file);
  for (const { temperature } of scenario.events) {
    if (typeof temperature === 'object') temperature.file = resolve(folder, temperature.file);
  }
  return scenario;
}

/** A movement file places its nodes, so it can stand for the topology. */
function withTopology(input: unknown): unknown {
  const { topology, mobility } = Object(input);
  const { file } = Object(mobility);
  const hasKind = TOPOLOGY_KINDS.some((kind) => Object(topology)[kind] !== undefined);
  const isMap = is.isEmpty(topology) || is.isMap(topology);
  return file === undefined || hasKind || !isMap ? input : { ...Object(input), topology: { file, ...topology } };
}

/** A node needs two rounds to synchronise, so with a long period 5 minutes are too few. */
function defaultWarmup({ protocol, duration }: Scenario): string {
  const roundsNs = WARMUP_PERIODS * parseDuration(protocol.period);
  return formatDuration(2 * roundsNs <= parseDuration(duration) ? Math.max(WARMUP_NS, roundsNs) : WARMUP_NS);
}

function checkAcrossKeys(scenario: Scenario): void {
  const { protocol, measure, clock, duration, events, expect } = scenario;
  const [least, most] = protocol.forward;
  const durationNs = parseDuration(duration);
  // Here already, or the topology's reader would first ask for a range that is of no use.
  if (scenario.mobility && !scenario.radio.pathLoss) {
    const reason = 'needs radio.pathLoss, without which distance changes nothing';
    throw new KeyError(['mobility'], `${reason}. Add radio: { model: physical, pathLoss: {} }`);
  }
  for (const [index, event] of events.entries()) {
    const lack = formOf(event).needs?.(scenario);
    if (lack) throw new KeyError(['events', index, verbOf(event)], lack);
  }
  for (const [name, rule] of RULES) {
    const lack = Object(expect)[name] !== undefined && rule.needs?.(scenario);
    if (lack) throw new KeyError(['expect', name], lack);
  }
  if (parseDuration(least) > parseDuration(most)) {
    throw new KeyError(['protocol', 'forward'], `the shorter wait comes first: [${most}, ${least}]`);
  }
  if (parseDuration(most) >= parseDuration(protocol.period)) {
    throw new KeyError(['protocol', 'forward'], `${most} is not shorter than the period of ${protocol.period}`);
  }
  if (parseDuration(measure.every) > durationNs) {
    throw new KeyError(
      ['duration'],
      `${duration} is shorter than measure.every, ${measure.every}: nothing is measured`,
    );
  }
  if (parsePpm(clock.wander) * Math.sqrt(durationNs / 1e9) > MAX_WALK_PPM) {
    const reason = `${clock.wander} adds up to more than the limit of ${MAX_WALK_PPM}ppm in ${duration}`;
    throw new KeyError(['clock', 'wander'], reason);
  }
}
