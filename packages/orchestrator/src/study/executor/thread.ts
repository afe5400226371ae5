import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors.ts';
import { builtFile } from '../../base/package-files.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import { runsUserCode } from '../../settings/protocols.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import type { WorkerMessage } from './worker.ts';
import type { RunOutcome } from './executor.ts';

/** A worker thread that runs one scenario at a time. It is replaced if a run takes it down. */
export class Thread {
  /** How much of the present run is done, from 0 to 1. */
  share = 0;
  private worker: Worker | undefined;
  private settle: ((outcome?: RunOutcome) => void) | undefined;
  private silentMs = 0;

  /** A run reports several times a second. One that is silent for `timeoutS` has hung. */
  constructor(private readonly timeoutS: number) {}

  /** Never rejects. Undefined if the thread is closed meanwhile. */
  async run(scenario: Scenario): Promise<RunOutcome | undefined> {
    // A thread inherits only the builds that were made before it started.
    if (runsUserCode(scenario)) this.close();
    this.silentMs = 0;
    const watchdog = setInterval(() => {
      this.silentMs += TICK_MS;
      if (this.silentMs >= this.timeoutS * 1000) this.close({ error: `hung: no progress for ${this.timeoutS} s` });
    }, TICK_MS);
    const outcome = await new Promise<RunOutcome | undefined>((resolve) => {
      this.settle = resolve;
      (this.worker ??= this.start()).postMessage(scenario);
    });
    clearInterval(watchdog);
    this.share = 0;
    // Modules cannot be unloaded, and what a user's protocol left in one must not reach the next run.
    if (runsUserCode(scenario)) this.close();
    return outcome;
  }

  close(outcome?: RunOutcome): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.settle?.(outcome);
  }

  private start(): Worker {
    // Standard output is for results, whatever a user's protocol prints.
    const worker = new Worker(builtFile('study-worker.js'), { stdout: true });
    worker.stdout.on('data', (text: Buffer) => process.stderr.write(text));
    const broke = (error: string): void => {
      if (worker === this.worker) this.close({ error });
    };
    worker.on('error', (error) => broke(messageOf(error)));
    worker.on('exit', (code) => broke(`its thread exited with code ${code}`));
    worker.on('message', (message: WorkerMessage) => {
      if (worker !== this.worker) return;
      this.silentMs = 0;
      if (typeof message === 'number') this.share = message;
      else this.settle?.(message);
    });
    return worker;
  }
}
