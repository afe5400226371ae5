import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { OutcomeLog } from '../results/outcome-log.ts';
import { inputsOf, withInputs } from '../scenario/files/inputs.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { exactJson, parseExactJson } from './executor/exact-json.ts';
import type { Executor } from './executor/executor.ts';
import type { Figures, RunOutcome } from './executor/figures.ts';
import type { Snapshot } from './snapshot.ts';

/** Keeps the figures of another executor's runs on disk, and does no run that an earlier sitting finished. */
export class ResumableExecutor implements Executor {
  private closed = false;

  constructor(
    private readonly inner: Executor,
    private readonly log: OutcomeLog,
    private readonly snapshot: Snapshot,
  ) {}

  get width(): number {
    return this.inner.width;
  }

  get underWay(): number {
    return this.inner.underWay;
  }

  async run(scenario: Scenario): Promise<RunOutcome | undefined> {
    if (this.closed) return undefined;
    const key = this.keyOf(scenario);
    const kept = this.log.get(key);
    // Signals and heartbeats must get their turn between thousands of these.
    if (kept !== undefined) return setImmediate({ figures: parseExactJson(kept) as Figures });
    const outcome = await this.inner.run(scenario);
    // A run that broke is tried again, since the machine may have been the cause.
    if (outcome?.figures && !this.closed) this.log.add(key, exactJson(outcome.figures));
    return outcome;
  }

  close(): Promise<void> {
    if (!this.closed) this.log.close();
    this.closed = true;
    return this.inner.close();
  }

  private keyOf(scenario: Scenario): string {
    const digests = Object.entries(inputsOf(scenario)).map(([key, path]) => [
      key,
      this.snapshot.digest(key, path) ?? path,
    ]);
    const text = exactJson(withInputs(scenario, Object.fromEntries(digests)));
    return createHash('sha256').update(text).digest('hex').slice(0, 32);
  }
}
