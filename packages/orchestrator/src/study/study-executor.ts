import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { RunError } from '../base/errors.ts';
import type { OutcomeLog } from '../results/outcome-log.ts';
import { inputsOf, withInputs } from '../scenario/files/inputs.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { exactJson, parseExactJson } from './executor/exact-json.ts';
import type { Executor, RunFigures, RunOutcome } from './executor/executor.ts';
import { withOwnPaths } from './executor/input-files.ts';
import type { StudyInputs } from './inputs.ts';

/** Gives another executor's runs the copies of their inputs. With a log, it saves each outcome and repeats no saved run. */
export class StudyExecutor implements Executor {
  private closed = false;

  constructor(
    private readonly inner: Executor,
    private readonly inputs: StudyInputs,
    private readonly log: OutcomeLog | undefined,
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
    const saved = this.log?.get(key);
    // Yields to the event loop, so that signals and heartbeats are handled between thousands of saved runs.
    if (saved !== undefined) return setImmediate({ figures: parseExactJson(saved) as RunFigures });
    const outcome = await this.runOnCopies(scenario);
    // A run that broke is not saved: the machine may have been the cause, so a resumed study tries it again.
    if (outcome?.figures && !this.closed) this.log?.add(key, exactJson(outcome.figures));
    return outcome;
  }

  close(): Promise<void> {
    if (!this.closed) this.log?.close();
    this.closed = true;
    return this.inner.close();
  }

  /** Messages still name the user's files. */
  private async runOnCopies(scenario: Scenario): Promise<RunOutcome | undefined> {
    const copy = this.inputs.withCopies(scenario);
    this.inputs.checkUnedited(scenario);
    const outcome = await this.inner.run(copy).catch((error: unknown) => {
      throw error instanceof RunError ? new RunError(withOwnPaths(error.message, copy, scenario)) : error;
    });
    if (outcome) this.inputs.checkUnedited(scenario);
    return withOwnPaths(outcome, copy, scenario);
  }

  private keyOf(scenario: Scenario): string {
    const paths = Object.entries(inputsOf(scenario));
    const digests = Object.fromEntries(paths.map(([key, path]) => [key, this.inputs.digest(key, path) ?? path]));
    const text = exactJson(withInputs(scenario, digests));
    return createHash('sha256').update(text).digest('hex').slice(0, 32);
  }
}
