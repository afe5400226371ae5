import { RunError } from '../base/errors.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import type { Executor } from './executor/executor.ts';
import type { RunOutcome } from './executor/figures.ts';
import type { InputCopies } from './input-copies.ts';
import { withOwnPaths } from './executor/input-files.ts';

/** Gives another executor's runs the copies of their inputs. Messages still name the user's files. */
export class ExecutorOnCopies implements Executor {
  constructor(
    private readonly inner: Executor,
    private readonly copies: InputCopies,
  ) {}

  get width(): number {
    return this.inner.width;
  }

  get underWay(): number {
    return this.inner.underWay;
  }

  async run(scenario: Scenario): Promise<RunOutcome | undefined> {
    const copy = this.copies.of(scenario);
    this.copies.checkUnedited(scenario);
    const outcome = await this.inner.run(copy).catch((error: unknown) => {
      throw error instanceof RunError ? new RunError(withOwnPaths(error.message, copy, scenario)) : error;
    });
    if (outcome) this.copies.checkUnedited(scenario);
    return withOwnPaths(outcome, copy, scenario);
  }

  close(): Promise<void> {
    return this.inner.close();
  }
}
