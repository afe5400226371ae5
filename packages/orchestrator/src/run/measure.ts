import { Measurement } from '../analysis/measurement.ts';
import type { Session } from '../engine/session.ts';
import type { Summary } from '../events/summary.ts';

export interface Outcome {
  /** Undefined if the run never got past start-up. */
  summary: Summary | undefined;
  /** Why the run broke, if it did. */
  error?: unknown;
}

/** Runs a session and measures it. The measurement observes last, so the others see each probe before its sample. */
export async function measure(session: Session, signal?: AbortSignal): Promise<Outcome> {
  const measurement = new Measurement(session.plan, (event) => session.emit(event));
  session.attach(measurement);
  const { facts, error } = await session.run(signal);
  return { summary: facts && measurement.summarise(facts), error };
}
