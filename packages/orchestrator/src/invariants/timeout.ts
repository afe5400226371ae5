import { isSlowFlooding } from '../settings/protocols.ts';
import type { Settings } from '../settings/settings.ts';

/** A flaw is a violation once the protocol has had this many periods in which it could have ended it. */
export function timeoutPeriodsOf(scenario: Settings): number {
  // Slow flooding waits 5 periods for a root where rapid flooding waits 2, and a cold start takes several such waits.
  // A sleeping network finds another root only when it searches, every few rounds.
  return isSlowFlooding(scenario) || scenario.protocol.sleep ? 24 : 12;
}
