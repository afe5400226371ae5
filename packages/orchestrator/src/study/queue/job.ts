// A run as it travels: its scenario with its input files, and the reply.
import { InputError } from '../../base/errors.ts';
import { type Inputs, inputsOf, withInputs } from '../../scenario/files/inputs.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import type { InputFolder, PackedInput } from '../executor/input-files.ts';
import type { RunOutcome } from '../executor/executor.ts';

export interface RunJob {
  study: string;
  build: string;
  scenario: Scenario;
  /** By the scenario's key. */
  inputs: Record<string, PackedInput>;
}

/** A refusal is a problem of the worker's, so it is never recorded as the scenario's outcome. */
export type Reply = { job: string } & ({ outcome: RunOutcome } | { refusal: string });

/** The job's scenario, naming only files in the folder. Throws if the job lacks one. */
export function unpack({ scenario, inputs }: RunJob, folder: InputFolder): Scenario {
  const copies: Inputs = {};
  for (const key of Object.keys(inputsOf(scenario))) {
    if (!Object.hasOwn(inputs, key)) throw new InputError(`the job does not carry the file for ${key}`);
    copies[key] = folder.write(inputs[key]!);
  }
  return withInputs(scenario, copies);
}
