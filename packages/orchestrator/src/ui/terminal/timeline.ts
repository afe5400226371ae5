import type { Observer, RunEvent } from '../../events/events.ts';
import type { World } from '../../network/world.ts';
import { printable } from '../../base/words.ts';
import { journalEntry } from '../../events/journal.ts';
import { type Moment, MomentFinder } from '../text/moments.ts';
import { clockTime, figure } from '../../base/format.ts';
import type { Failover } from '../../figures/kinds/failovers.ts';

const MAX_LINES = 40;

/** A run's timeline for the terminal: its faults, the new roots after them, and when each failover ended. */
export class Timeline implements Observer {
  private readonly moments: Moment[] = [];
  private readonly finder = new MomentFinder();
  private leftOut = 0;

  constructor(private readonly world: World) {}

  observe(event: RunEvent): void {
    const moment = this.finder.next(journalEntry(event, this.world.network.names));
    // Every run starts with an election, so root changes before the first fault are left out.
    if (!moment || (moment.kind === 'root' && this.moments.length === 0)) return;
    if (this.moments.length < MAX_LINES) this.moments.push(moment);
    else this.leftOut++;
  }

  lines(failovers: Failover[], periodNs: number): string[] {
    const ends = failovers.flatMap(({ atS, newRoot, outcome, periods, maxErrorUs, timeStepUs }) => {
      if (newRoot === null || periods === null) return [];
      const error = maxErrorUs === null ? 'error not measured' : `error at most ${figure(maxErrorUs, 'µs')}`;
      const figures = `${error}, time step ${figure(timeStepUs, 'µs')}`;
      const text = `all in reach follow ${printable(newRoot)}${outcome === 'returned' ? ' again' : ''} after ${figure(periods, 'periods')}: ${figures}`;
      // `periods` is rounded, and this line must come after the one that says who leads.
      return { atS: atS + ((periods + 0.001) * periodNs) / 1e9, text };
    });
    const all = [...this.moments, ...ends].sort((a, b) => a.atS - b.atS);
    const lines = all.slice(0, MAX_LINES).map(({ atS, text }) => `${clockTime(atS)}  ${text}`);
    const more = all.length - lines.length + this.leftOut;
    return more > 0 ? [...lines, `and ${more} more: see events.jsonl`] : lines;
  }
}
