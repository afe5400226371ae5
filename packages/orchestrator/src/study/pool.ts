import { TICK_MS } from '../run/vigil.ts';
import type { RunOutcome } from './figures.ts';
import type { Series } from './series.ts';
import { Thread } from './thread.ts';

const PATIENCE_S = 120;

export interface PoolOptions {
  jobs: number;
  /** Drops the runs that are under way, and starts no more. */
  signal: AbortSignal;
  /** `done` counts a run that is under way by its share. */
  onProgress(done: number, total: number): void;
  onOutcome(series: Series, seed: number, outcome: RunOutcome): void;
}

/** Runs every series on worker threads and fills in its outcomes. False if it was cut short. */
export async function runAll(all: readonly Series[], options: PoolOptions): Promise<boolean> {
  const { signal } = options;
  // Each row gets its first seed before any gets a second, so an interrupted study still compares them all.
  const runs = all
    .flatMap((series) => series.seeds.map((seed, place) => ({ series, seed, place })))
    .sort((a, b) => a.place - b.place);
  const threads = Array.from({ length: Math.min(options.jobs, runs.length) }, () => new Thread(PATIENCE_S));
  const waiting = runs.values();
  let done = 0;
  const work = async (thread: Thread): Promise<void> => {
    for (const { series, seed, place } of waiting) {
      const outcome = signal.aborted ? undefined : await thread.run({ ...series.scenario, seed });
      if (!outcome) return;
      series.outcomes[place] = outcome;
      done++;
      options.onOutcome(series, seed, outcome);
    }
  };
  const close = (): void => threads.forEach((thread) => thread.close());
  const ticker = setInterval(() => {
    const underWay = threads.reduce((sum, { share }) => sum + share, 0);
    options.onProgress(done + underWay, runs.length);
  }, TICK_MS);
  signal.addEventListener('abort', close);
  try {
    await Promise.all(threads.map(work));
  } finally {
    clearInterval(ticker);
    signal.removeEventListener('abort', close);
    close();
  }
  return done === runs.length;
}
