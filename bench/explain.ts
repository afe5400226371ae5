import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { run, type ScenarioInput } from 'floodlab';
import { CAUSES, healthy, plant, type Planted, PROTOCOLS, TOPOLOGIES } from './planted.ts';
import { show, withRange } from './show.ts';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);

type Origin = Record<'node' | 'cause', string>;

/** How often `explain` names a planted cause and its node, and how often it names a cause in a healthy run. */
export async function explainAccuracy(): Promise<void> {
  for (const topology of TOPOLOGIES) {
    for (const protocol of PROTOCOLS) {
      const label = `${topology}, ${protocol}`;
      for (const cause of CAUSES)
        await score(`${label}, ${cause}`, cause, (seed) => plant(cause, topology, protocol, seed));
      await score(`${label}, missed, default wander`, 'missed-rounds', (seed) => {
        const planted = plant('missed-rounds', topology, protocol, seed);
        return { ...planted, scenario: { ...planted.scenario, clock: {} } };
      });
      await score(`${label}, healthy`, 'noise', (seed) => healthy(topology, protocol, seed));
    }
  }
}

async function score(label: string, cause: string, caseOf: (seed: number) => Planted): Promise<void> {
  const counts = { right: 0, noise: 0, unknown: 0, wrong: 0 };
  for (const { scenario, node, flags } of SEEDS.map(caseOf)) {
    const { origin } = (await explainRun(scenario, flags))[0]!;
    const isRight = origin.cause === cause && (cause === 'noise' || origin.node === node);
    const miss = origin.cause === 'noise' || origin.cause === 'unknown' ? origin.cause : 'wrong';
    counts[isRight ? 'right' : miss]++;
  }
  show(
    label,
    `${counts.right} right, ${counts.noise} taken for noise, ${counts.unknown} unknown, ${counts.wrong} wrong`,
  );
}

/** At the end of the hour, so that all of it is replayed. */
export async function explainSpeed(): Promise<void> {
  for (const [label, topology] of Object.entries({ 'line of 25': { line: 25 }, '5x5 grid': { grid: '5x5' } })) {
    const events = [{ at: '58m', temperature: 60, nodes: 17 }];
    const times = (await explainRun({ topology, duration: '1h', events }, [], 5)).map(({ wallS }) => wallS);
    show(label, withRange(times, ' s'));
  }
}

async function explainRun(
  scenario: ScenarioInput,
  flags: string[],
  repeats = 1,
): Promise<{ origin: Origin; wallS: number }[]> {
  const home = mkdtempSync(join(tmpdir(), 'floodlab-bench-'));
  const out = join(home, 'run');
  try {
    await run(scenario, { fleet: 'inline', out });
    const answers = [];
    while (answers.length < repeats) {
      const { stdout, durationMs } = await execa(process.execPath, ['dist/cli.js', 'explain', out, '--json', ...flags]);
      answers.push({ origin: JSON.parse(stdout).origin, wallS: durationMs / 1000 });
    }
    return answers;
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
