import { TICK_MS } from '../base/watchdog.ts';
import type { Executor, RunOutcome } from './executor/executor.ts';
import type { Series } from './series.ts';

/** What a study has to work with while it runs. */
export interface StudyContext {
  executor: Executor;
  folder: string | undefined;
  /** Drops the runs that are under way, and starts no more. */
  signal: AbortSignal;
  say: (message: string) => void;
  /** `done` includes the finished part of each run that is under way. */
  onProgress?: (done: number, total: number) => void;
  onOutcome?: (series: Series, seed: number, outcome: RunOutcome) => void;
}

/** Runs every series and fills in its outcomes. False if it was cut short. */
export function runAll(all: readonly Series[], context: StudyContext): Promise<boolean> {
  // Each row gets its first seed before any gets a second, so an interrupted study still compares them all.
  const runs = all
    .flatMap((series) => series.seeds.map((seed, index) => ({ series, seed, index })))
    .sort((a, b) => a.index - b.index);
  return inParallel(runs.length, context, async (run) => {
    const { series, seed, index } = runs[run]!;
    const outcome = await context.executor.run({ ...series.scenario, seed });
    if (!outcome) return;
    series.outcomes[index] = outcome;
    context.onOutcome?.(series, seed, outcome);
  });
}

/** Calls `work` for 0 to `count` − 1, as many at a time as the executor takes. False if it was cut short. */
export async function inParallel(
  count: number,
  { executor, signal, onProgress }: StudyContext,
  work: (index: number) => Promise<void>,
): Promise<boolean> {
  let [next, done, active] = [0, 0, 0];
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
        active--;
        fill();
      };
      const fill = (): void => {
        for (; active < executor.width && next < count && !signal.aborted; active++) work(next++).then(finish, fail);
        if (active === 0) resolve();
      };
      ticker = setInterval(() => {
        // A queue widens as workers join it.
        fill();
        try {
          onProgress?.(done + executor.underWay, count);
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
