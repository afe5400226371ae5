import { Measurement } from '../figures/measurement.ts';
import type { Session } from '../engine/session.ts';
import type { Summary } from '../results/summary.ts';
import { Replay } from './replay.ts';
import { VERSION } from '../base/package-files.ts';

export interface Outcome {
  /** Undefined if the run never got past start-up. */
  summary: Summary | undefined;
  /** Why the run broke, if it did. */
  error?: unknown;
}

/** Runs a session and measures it. The measurement observes last, so the others see each probe before its sample. */
export async function measure(session: Session, signal?: AbortSignal): Promise<Outcome> {
  const { plan } = session;
  const measurement = new Measurement(plan, (event) => session.emit(event));
  const replay = new Replay(plan);
  session.attach(replay);
  session.attach(measurement);
  const { facts, error } = await session.run(signal);
  const about = { format: 1, version: VERSION, name: plan.name, scenario: replay.scenario(), inputs: {} } as const;
  const summary = facts && { ...about, nodes: plan.network.names.length, ...measurement.summarise(facts), ...facts };
  return { summary, error };
}
