// What a drawn scenario can hold. A new key needs one line here. Give it its zero and its default among the values.
import { resolve } from 'node:path';
import { PROTOCOLS } from '@floodlab/node-agent';
import type { Draw } from './draw.ts';

/** A list to pick from, or a function that draws. A value that does not fit the rest of the scenario is left out. */
export type Values = unknown[] | ((draw: Draw) => unknown);

const input = (name) => resolve('test/support/drawn/inputs', name);
const FLAG = [true, false];
const LIMIT = ['0s', '5us', '1ms', '1d'];
const SHARE = ['0%', '5%', '90%', '100%'];

const LINK: Record<string, Values> = {
  delay: ['0s', '3.3us', '100us', '5ms'],
  jitter: ['0s', '70ns', '2us', '300us'],
  distribution: ['normal', 'uniform', 'exponential'],
  loss: ['0%', '0%', '10%', '40%', '100%'],
  outage: (draw) => draw.periods(0, 0.01, 3),
  attenuation: ['0dB', '70dB', '96dB', '130dB'],
  spike: (draw) => draw.some({ probability: SHARE, max: ['0s', '5us', '900us'] }, 0.7),
};

function endsOf(draw: Draw) {
  const [from, to] = draw.link();
  return draw.pick({}, { from }, { to }, { from, to }, { between: [from, to] });
}

const linkChange = (draw: Draw) => ({ ...endsOf(draw), ...draw.some(LINK, 0.3) });
const someNodes = (draw: Draw) => draw.some({ nodes: () => draw.nodes() }, 0.6);
const over = (draw: Draw) => draw.some({ over: () => draw.periods(0, 0.5, 4, 100) }, 0.6);

function paramsOf(draw: Draw, protocol) {
  const declared = Object.entries(PROTOCOLS[protocol]?.parameters ?? {});
  return draw.some(Object.fromEntries(declared.map(([name, each]) => [name, [each.least, each.default, each.most]])));
}

function protocolChoice(draw: Draw) {
  const name = draw.pick(...NAMES, undefined);
  return { ...(name && { name }), params: paramsOf(draw, name ?? draw.plan.scenario.protocol.name) };
}

export const cBuild = (draw: Draw) => ({
  sources: [input('extra.c')],
  include: [input('include')],
  defines: { N: draw.pick(0, 5) },
  checks: draw.pick(...FLAG),
});

export const TOPOLOGIES: ((draw: Draw) => object)[] = [
  (draw) => ({ line: draw.integer(1, 5) }),
  (draw) => ({ ring: draw.integer(2, 5) }),
  (draw) => ({ star: draw.integer(2, 6) }),
  (draw) => ({ grid: draw.pick('2x2', '3x2', '1x3') }),
  (draw) => ({ tree: { nodes: draw.integer(2, 6), ...draw.some({ fanout: [1, 2, 3] }) } }),
  (draw) => ({
    random: { nodes: draw.integer(2, 6), side: draw.pick(10, 80), range: 50, ...draw.some({ seed: [0, 1, 7] }) },
  }),
  (draw) => ({ edges: [['a', 'b'], ['b', 'c, "d"'], ...draw.pick([], [['alone']], [['root', 'a']], [['x', 'y']])] }),
  (draw) => ({ file: input('positions.csv'), range: draw.pick(35, 100) }),
  (draw) => ({ file: input('links.txt'), columns: ['from', 'to', 'loss'], ...draw.some({ directed: FLAG }, 0.7) }),
  (draw) => ({ file: input('site.k7'), ...draw.some({ channel: [11, 26] }, 0.7) }),
];

/** By dotted key, in the order in which they are drawn: a key comes after those that it depends on. */
export const SETTINGS: Record<string, Values> = {
  seed: (draw) => draw.pick(0, 1, 2 ** 32 - 1, draw.integer(2, 1e6), draw.integer(2, 1e6)),
  root: (draw) => draw.node(),
  'protocol.period': ['30s', '500ms', '7s', '10s', '3m'],
  'measure.every': (draw) => draw.pick('10s', '1 period', draw.periods(0.13, 0.5, 2.5)),
  duration: (draw) => draw.periods(1, 12, 20, 20, 30.7, 30.7, 45),
  'protocol.burst': [1, 2, 5, 9],
  'protocol.window': [2, 3, 8],
  'protocol.forward': [
    ['0s', '0s'],
    ['10ms', '50ms'],
    ['0s', '200ms'],
  ],
  'protocol.spread': ['0s', '20ms', '100ms'],
  'protocol.priorDelay': ['0s', '3us', '1ms'],
  'protocol.election': FLAG,
  'protocol.externalClock': [true, true, false],
  'protocol.float32': FLAG,
  'clock.sleepTimer': ['main', { skew: '0ppm' }, { skew: '100ppm' }],
  'protocol.sleep': [true, true, false],
  'protocol.params': (draw) => paramsOf(draw, draw.plan.scenario.protocol.name),
  'protocol.overrides': (draw) => draw.several(2, () => ({ nodes: draw.nodes(), ...protocolChoice(draw) })),
  'clock.skew': ['0ppm', '50ppm', '1000ppm'],
  'clock.wander': ['0ppm', '0.0007ppm', '0.5ppm'],
  'clock.boot': (draw) => draw.pick('0s', '30s', draw.periods(1, 8)),
  'clock.overrides': (draw) =>
    draw.several(2, () => ({
      node: draw.nodes(),
      ...draw.some({ skew: ['0ppm', '-40ppm', '1000ppm'], boot: () => draw.time() }, 0.7),
    })),
  'radio.model': ['links', 'physical', 'physical', 'physical', 'physical'],
  'radio.csma': ['unslotted', 'slotted', 'off'],
  'radio.interference': ['neighbours', 'everyone'],
  'radio.power': ['0dBm', '-20dBm', '4.5dBm'],
  'radio.noise': ['-97.4dBm', '-85dBm', '-150dBm'],
  'radio.cca': ['-81dBm', '0dBm', '-95dBm'],
  'radio.pathLoss': (draw) => draw.some({ at1m: ['0dB', '40dB', '55dB'], exponent: [1, 3, 3.5] }),
  mobility: (draw) => ({
    file: input(draw.pick('walk.movements', 'walk.ns_movements', 'positions.dat', 'walk.csv')),
    ...draw.some({ match: ['name', 'index'], repeat: FLAG }),
  }),
  'radio.shadowing': ['0dB', '6dB'],
  'topology.seed': [0, 1, 7],
  'radio.fading': (draw) => draw.some({ sigma: ['0dB', '4dB', '15dB'], every: ['1ms', '10s'] }, 0.7),
  'radio.overrides': (draw) =>
    draw.several(2, () => ({ nodes: draw.nodes(), power: draw.pick('0dBm', '-20dBm', '10dBm') })),
  'radio.current.send': ['0mA', '29mA'],
  'radio.current.listen': ['0mA', '24mA'],
  'radio.current.idle': ['0mA', '8mA'],
  'radio.current.sleep': ['0mA', '1uA'],
  'radio.current.volts': [0.1, 3],
  battery: (draw) => ({
    capacity: draw.pick('1uAh', '2500mAh'),
    ...draw.some({ selfDischarge: ['0%', '2%', '100%'], except: () => draw.pick([], 'root', draw.nodes()) }, 0.6),
  }),
  ...Object.fromEntries(Object.entries(LINK).map(([key, values]) => [`links.${key}`, values])),
  'links.overrides': (draw) => draw.several(2, () => linkChange(draw)),
  'measure.warmup': (draw) => draw.pick('0s', '5m', '4 periods', draw.time()),
  'measure.convergedBelow': ['1ns', '200us', '1s'],
  'measure.trigger': ['exact', 'stamped', 'stamped'],
  'expect.maxGlobalError': LIMIT,
  'expect.meanGlobalError': LIMIT,
  'expect.p99GlobalError': LIMIT,
  'expect.maxLocalError': LIMIT,
  'expect.maxTrueTimeError': LIMIT,
  'expect.convergedWithin': [0, 10, '5m'],
  'expect.failoverWithin': [0, '4 periods', '5m'],
  'expect.roots': [0, 1, 2],
  'expect.maxTimeStep': LIMIT,
  'expect.syncedFraction': SHARE,
  'expect.maxDutyCycle': SHARE,
  'expect.maxNodeDutyCycle': SHARE,
  'expect.batteryLife': ['1s', '4d', '2y'],
  'expect.invariants': FLAG,
};

/** Each without its `at`. */
export const EVENTS: ((draw: Draw) => object)[] = [
  (draw) => ({ kill: draw.nodes() }),
  (draw) => ({ restart: draw.pick('all', draw.plan.scenario.events.findLast(({ kill }) => kill)?.kill ?? 'all') }),
  (draw) => ({ restart: draw.nodes(), protocol: protocolChoice(draw) }),
  (draw) => ({ pause: draw.nodes(), for: draw.pick('1ms', draw.periods(0.5, 1, 6, 100)) }),
  (draw) => ({ partition: draw.nodes() }),
  () => ({ heal: 'all' }),
  (draw) => ({ links: linkChange(draw) }),
  (draw) => ({ links: draw.some(LINK, 0.3), ...endsOf(draw) }),
  (draw) => ({ temperature: draw.pick(0, 25, -20, 70), ...someNodes(draw), ...over(draw) }),
  (draw) => ({ temperature: { file: input('temperature.csv') }, ...someNodes(draw) }),
  (draw) => {
    const scale = draw.pick({ celsius: 'in' }, { fahrenheit: 'out' }, { kelvin: 'core' });
    const columns = { time: draw.pick('on', ['on', 'at']), ...scale, node: 'none' };
    return { temperature: { file: input('logger.csv'), columns, dates: draw.pick('dmy', 'mdy') }, ...someNodes(draw) };
  },
  (draw) => ({ stepReference: draw.pick('0s', '5ms', '-5ms', '-1h') }),
  (draw) => ({ connect: [draw.node(), draw.node()] }),
  (draw) => ({ move: draw.node(), to: draw.pick([0, 0], [20, 0, 0], [-30, 40, 2], [900, 0]), ...over(draw) }),
  (draw) => ({
    noise: draw.pick('0dBm', '-90dBm', '-150dBm'),
    ...someNodes(draw),
    ...draw.some({ for: () => draw.periods(0.01, 3, 100) }, 0.6),
  }),
];

export const chaos = (draw: Draw) => ({
  every: draw.periods(2, 5, 9),
  ...draw.some({
    faults: () => draw.several(4, () => draw.pick('kill', 'pause', 'partition', 'links', 'temperature')),
  }),
});

export const NAMES = Object.keys(PROTOCOLS);

export const MODULES = [
  'examples/own-protocol.mjs',
  'examples/starter/ts/protocol.ts',
  'examples/starter/c/protocol.c',
  'examples/rdc-rmts/rdc-rmts.c',
].map((path) => resolve(path));
