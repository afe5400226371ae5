import { run, type ScenarioInput, type Summary } from 'floodlab';
import { short, show, withRange } from './show.ts';

const SEEDS = 50;
const line = { line: 25 };

/** Each with how many roots die in turn. */
const CASES: [label: string, scenario: ScenarioInput, kills: number][] = [
  ['line', { topology: line }, 1],
  ['line, 20% loss', { topology: line, links: { loss: '20%' } }, 1],
  ['line, three roots in turn', { topology: line }, 3],
  ['line, led by node 24', { topology: line, root: 24 }, 1],
  ['ring of 25', { topology: { ring: 25 } }, 1],
  ['5x5 grid', { topology: { grid: '5x5' } }, 1],
  ['100 nodes, 100 m square, 25 m range', { topology: { random: { nodes: 100, side: 100, range: 25 } } }, 1],
];

export async function failover(): Promise<void> {
  for (const [label, scenario, kills] of CASES) {
    const runs: Summary[] = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const killsS = Array.from({ length: kills }, (_, turn) => 400 + 3.7 * seed + 250 * turn);
      const events = killsS.map((atS) => ({ at: `${atS.toFixed(1)}s`, kill: 'root' }));
      const duration = `${Math.ceil(killsS.at(-1)!) + 300}s`;
      runs.push(await run({ ...scenario, seed, duration, events }, { fleet: 'inline' }));
    }
    const periods = runs.flatMap(({ failovers }) => failovers.map((each) => each.periods ?? Infinity));
    const worst = (figure: (summary: Summary) => number | null): string =>
      short(Math.max(...runs.map((summary) => figure(summary) ?? Infinity)));
    const [error, step] = [worst((each) => each.globalErrorUs.max), worst((each) => each.maxTimeStepUs)];
    show(label, `${withRange(periods, ' periods')}, error at most ${error} µs, step at most ${step} µs`);
  }
}
