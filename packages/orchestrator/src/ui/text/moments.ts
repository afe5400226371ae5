import { printable } from '../../base/words.ts';
import type { JournalEntry } from '../../events/journal.ts';
import { describeFault, kindOf } from '../../faults/faults.ts';

export interface Moment {
  atS: number;
  kind: 'fault' | 'root';
  text: string;
}

/** Picks the moments for a timeline out of a journal: the faults, and each node that becomes root or steps down. */
export class MomentFinder {
  private readonly roots = new Set<string>();

  next(entry: JournalEntry | undefined): Moment | undefined {
    if (entry?.type === 'fault') {
      if (kindOf({ kind: entry.fault }).leaves === 'dead')
        for (const node of entry.nodes ?? []) this.roots.delete(node);
      return { atS: entry.timeNs / 1e9, kind: 'fault', text: describeFault(entry) };
    }
    if (entry?.type !== 'root' || (entry.root === entry.node) === this.roots.has(entry.node)) return undefined;
    const leads = !this.roots.delete(entry.node);
    if (leads) this.roots.add(entry.node);
    return {
      atS: entry.timeNs / 1e9,
      kind: 'root',
      text: `${printable(entry.node)} ${leads ? 'leads' : 'steps down'}`,
    };
  }
}
