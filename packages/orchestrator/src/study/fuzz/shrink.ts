import type { ScenarioEvent } from '../../scenario/schema/scenario.ts';

/** Tries a schedule. If it still fails, returns those of its events that could happen. */
export type Attempt = (events: ScenarioEvent[]) => Promise<ScenarioEvent[] | undefined>;

/** Pairs are tried only in a schedule this short, since their number grows with its square. */
const MAX_EVENTS_FOR_PAIRS = 10;

/** Delta debugging: takes out events, and then nodes of events, until nothing more can go. */
export async function shrink(failing: ScenarioEvent[], attempt: Attempt): Promise<void> {
  for (let events: ScenarioEvent[] | undefined = failing; events; ) {
    const candidates: Generator<ScenarioEvent[]> = smaller(events);
    events = undefined;
    for (const candidate of candidates) if ((events = await attempt(candidate))) break;
  }
}

function* smaller(events: ScenarioEvent[]): Generator<ScenarioEvent[]> {
  for (let size = events.length; size > 0; size = Math.floor(size / 2)) {
    for (let start = 0; start < events.length; start += size) yield events.toSpliced(start, size);
  }
  // A fault and its repair may only be able to go together.
  for (let first = 0; first < events.length && events.length <= MAX_EVENTS_FOR_PAIRS; first++) {
    for (let second = first + 1; second < events.length; second++)
      yield events.toSpliced(second, 1).toSpliced(first, 1);
  }
  for (const [index, event] of events.entries()) {
    const nodes = [event.partition ?? []].flat();
    for (let size = Math.floor(nodes.length / 2); size > 0; size = Math.floor(size / 2)) {
      for (let start = 0; start < nodes.length; start += size) {
        yield events.with(index, { ...event, partition: nodes.toSpliced(start, size) });
      }
    }
  }
}
