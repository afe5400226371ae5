import type { Scenario } from '../../scenario/schema/scenario.ts';
import type { Executor, RunOutcome } from './executor.ts';
import { Thread } from './thread.ts';

const TIMEOUT_S = 120;

/** Runs on this machine's cores. A thread is started only when it is first needed. */
export class ThreadExecutor implements Executor {
  private readonly threads: Thread[];
  private readonly idle: Thread[];
  private readonly waiting: ((thread: Thread) => void)[] = [];
  private closed = false;

  constructor(readonly width: number) {
    this.threads = Array.from({ length: width }, () => new Thread(TIMEOUT_S));
    this.idle = [...this.threads];
  }

  get underWay(): number {
    return this.threads.reduce((sum, { share }) => sum + share, 0);
  }

  /** `signal` drops this run alone. */
  async run(scenario: Scenario, signal?: AbortSignal): Promise<RunOutcome | undefined> {
    const thread = this.idle.pop() ?? (await new Promise<Thread>((resolve) => this.waiting.push(resolve)));
    const drop = (): void => thread.close();
    signal?.addEventListener('abort', drop);
    const outcome = this.closed || signal?.aborted ? undefined : await thread.run(scenario);
    signal?.removeEventListener('abort', drop);
    const next = this.waiting.shift();
    if (next) next(thread);
    else this.idle.push(thread);
    return outcome;
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const thread of this.threads) thread.close();
  }
}
