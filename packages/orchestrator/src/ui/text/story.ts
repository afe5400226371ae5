import { printable } from '../../base/words.ts';
import type { JournalEntry } from '../../events/journal.ts';
import { describeFault, kindOf } from '../../faults/faults.ts';

export interface Moment {
  atS: number;
  kind: 'fault' | 'root';
  text: string;
}

/** Picks out of a journal what people ask about: the faults, and who took or gave up the lead. */
export class Story {
  private readonly leaders = new Set<string>();

  tell(entry: JournalEntry | undefined): Moment | undefined {
    if (entry?.type === 'fault') {
      if (kindOf({ kind: entry.fault }).leaves === 'dead')
        for (const node of entry.nodes ?? []) this.leaders.delete(node);
      return { atS: entry.timeNs / 1e9, kind: 'fault', text: describeFault(entry) };
    }
    if (entry?.type !== 'root' || (entry.root === entry.node) === this.leaders.has(entry.node)) return undefined;
    const leads = !this.leaders.delete(entry.node);
    if (leads) this.leaders.add(entry.node);
    return {
      atS: entry.timeNs / 1e9,
      kind: 'root',
      text: `${printable(entry.node)} ${leads ? 'leads' : 'steps down'}`,
    };
  }
}
