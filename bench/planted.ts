// Runs with one known cause of error, for the benchmark and the tests of `explain`.
import type { ScenarioInput } from 'floodlab';

export const CAUSES = [
  'late-stamp',
  'missed-rounds',
  'delay-change',
  'asymmetry',
  'jitter',
  'temperature',
  'reference-step',
  'restart',
] as const;
export const TOPOLOGIES = ['line', 'grid'] as const;
export const PROTOCOLS = ['rdc-rmts', 'pulsesync'] as const;

type Topology = (typeof TOPOLOGIES)[number];

export interface Planted {
  scenario: ScenarioInput;
  /** Where the cause is, and when it begins. */
  node: string;
  atS: number;
  /** What to ask `explain`. With none, it has to find the moment and the node. */
  flags: string[];
}

const SHAPES = { line: { shape: { line: 10 }, nodes: 10 }, grid: { shape: { grid: '4x4' }, nodes: 16 } };

export function healthy(topology: Topology, protocol: string, seed: number): Planted {
  const scenario = { topology: SHAPES[topology].shape, duration: '20m', seed, protocol: { name: protocol } };
  return { scenario, node: '', atS: 0, flags: [] };
}

/** The node and the time vary with the seed. */
export function plant(cause: (typeof CAUSES)[number], topology: Topology, protocol: string, seed: number): Planted {
  const { scenario } = healthy(topology, protocol, seed);
  const node = String(1 + ((7 * seed) % (SHAPES[topology].nodes - 1)));
  const atS = 480 + ((37 * seed) % 90);
  const at = (laterS: number): string => `${atS + laterS}s`;
  const planted = (events: ScenarioInput['events'], flags: string[] = [], more = {}): Planted => {
    return { scenario: { ...scenario, events, ...more }, node, atS, flags };
  };
  switch (cause) {
    case 'late-stamp':
      return planted([
        { at: at(0), links: { to: node, spike: { probability: '100%' } } },
        { at: at(30), links: { to: node, spike: { probability: '0%' } } },
      ]);
    case 'missed-rounds':
      // A deaf node is in no part's global error, so the question names it. Without wander it would hardly drift.
      return planted(
        [
          { at: at(0), links: { to: node, loss: '100%' } },
          { at: at(600), links: { to: node, loss: '0%' } },
        ],
        ['--node', node],
        { clock: { wander: '0.005ppm' } },
      );
    case 'delay-change':
      return planted([{ at: at(0), links: { to: node, delay: '100us' } }]);
    case 'asymmetry':
      return { ...planted([{ at: '0s', links: { to: node, delay: '200us' } }]), atS: 0 };
    case 'jitter':
      return planted([{ at: at(0), links: { to: node, jitter: '100us' } }]);
    case 'reference-step': {
      const more = { protocol: { name: protocol, externalClock: true } };
      return { ...planted([{ at: at(0), stepReference: '5ms' }], [], more), node: '0' };
    }
    case 'temperature':
      return planted([{ at: at(0), temperature: 45, nodes: node }]);
    case 'restart': {
      // With no election, a root that restarts takes the network's time back to 0.
      const events = [
        { at: at(-20), kill: '0' },
        { at: at(0), restart: '0' },
      ];
      return { ...planted(events, [], { protocol: { name: protocol, election: false } }), node: '0' };
    }
  }
}
