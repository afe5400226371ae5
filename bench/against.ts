import { join } from 'node:path';
import { execa } from 'execa';
import { median } from 'simple-statistics';
import { runBaseline } from './baseline.ts';
import { floodlab, type Result } from './floodlab.ts';
import { short, show, withRange } from './show.ts';
import { DAY_INLINE, inlineField, repeat } from './speed.ts';
import type { Summary } from '../packages/orchestrator/src/results/summary.ts';

const TURNS = 5;
const STARTS = 21;

type Run = Result<Summary, undefined>;

/** This build and the one in the folder `older` take turns, so that a change in the machine's load meets both alike. */
export async function against(older: string): Promise<void> {
  const both = async (args: string[], oneCore = false): Promise<Run[]> => [
    await floodlab(args, { build: older, oneCore, quiet: true }),
    await floodlab(args, { oneCore, quiet: true }),
  ];
  const days = await repeat(TURNS, () => both(DAY_INLINE, true));
  compare('inline, frames a second', days, ({ json }) => json.frames.sent / json.host.runS);
  compare('inline, frames a second of CPU time', days, ({ json }) => json.frames.sent / json.host.cpuS!);

  compare('2,500 nodes, peak MB', [await both(inlineField(2500, '6m'))], ({ peakMb }) => peakMb);

  const lines = await repeat(TURNS, async () => ({ bare: await runBaseline(), runs: await both(['run']) }));
  const speeds = lines.map(({ bare }) => bare.speedup);
  const lineRuns = lines.map(({ runs }) => runs);
  compare('25 processes, x real time', lineRuns, ({ json }) => json.host.speedup!, speeds);

  const timeOf = async (...args: string[]): Promise<number> => (await execa(process.execPath, args)).durationMs;
  for (const args of [['--version'], ['check', 'paper-line']]) {
    const turns = await repeat(STARTS, async () => [
      await timeOf('-e', '0'),
      await timeOf(join(older, 'dist/cli.js'), ...args),
      await timeOf('dist/cli.js', ...args),
    ]);
    const [bare, before, now] = [0, 1, 2].map((side) => median(turns.map((turn) => turn[side]!))) as [
      number,
      number,
      number,
    ];
    show(`${args[0]}, times bare Node: older; this`, `${short(before / bare)}; ${short(now / bare)}`);
  }
}

/** Each turn is the older build's run, then this one's. */
function compare(label: string, turns: Run[][], figureOf: (run: Run) => number, baseline?: number[]): void {
  const [older, ours] = [0, 1].map((side) => turns.map((turn) => figureOf(turn[side]!))) as [number[], number[]];
  const ofBaseline = (values: number[]): string =>
    baseline ? `, ${short(median(values) / median(baseline))} of the baseline` : '';
  console.log(`  ${label}`);
  if (baseline) show('  baseline', withRange(baseline, ''));
  show('  older', `${withRange(older, '')}${ofBaseline(older)}`);
  show('  this', `${withRange(ours, '')}${ofBaseline(ours)}, ${short(median(ours) / median(older))} of the older`);
}
