import { TICK_MS } from '../base/watchdog.ts';
import type { Executor } from './executor/executor.ts';
import type { RunOutcome } from './executor/figures.ts';
import type { Series } from './series.ts';

export interface StudyOptions {
  executor: Executor;
  /** Drops the runs that are under way, and starts no more. */
  signal: AbortSignal;
  /** `done` counts a run that is under way by its share. */
  onProgress(done: number, total: number): void;
  onOutcome(series: Series, seed: number, outcome: RunOutcome): void;
}

/** Runs every series and fills in its outcomes. False if it was cut short. */
export function runAll(all: readonly Series[], options: StudyOptions): Promise<boolean> {
  // Each row gets its first seed before any gets a second, so an interrupted study still compares them all.
  const runs = all
    .flatMap((series) => series.seeds.map((seed, place) => ({ series, seed, place })))
    .sort((a, b) => a.place - b.place);
  return inParallel(runs.length, options, async (index) => {
    const { series, seed, place } = runs[index]!;
    const outcome = await options.executor.run({ ...series.scenario, seed });
    if (!outcome) return;
    series.outcomes[place] = outcome;
    options.onOutcome(series, seed, outcome);
  });
}

/** Calls `work` for 0 to `count` − 1, as many at a time as the executor takes. False if it was cut short. */
export async function inParallel(
  count: number,
  { executor, signal, onProgress }: Omit<StudyOptions, 'onOutcome'>,
  work: (index: number) => Promise<void>,
): Promise<boolean> {
  let [next, done, lanes] = [0, 0, 0];
  let ticker: NodeJS.Timeout | undefined;
  const close = (): void => void executor.close();
  signal.addEventListener('abort', close);
  try {
    await new Promise<void>((resolve, reject) => {
      const fail = (error: unknown): void => {
        next = count;
        reject(error);
      };
      const finish = (): void => {
        if (!signal.aborted) done++;
        lanes--;
        fill();
      };
      const fill = (): void => {
        for (; lanes < executor.width && next < count && !signal.aborted; lanes++) work(next++).then(finish, fail);
        if (lanes === 0) resolve();
      };
      ticker = setInterval(() => {
        // A queue widens as workers join it.
        fill();
        try {
          onProgress(done + executor.underWay, count);
        } catch (error) {
          fail(error);
        }
      }, TICK_MS);
      fill();
    });
  } finally {
    clearInterval(ticker);
    signal.removeEventListener('abort', close);
  }
  return done === count;
}
