// What a program sees of a run while it goes on, and how it steps in.
import type { Session } from '../engine/session.ts';
import type { RunEvent } from '../events/events.ts';
import { journalEntry } from '../events/journal.ts';
import type { RunControl, WatchedEvent } from './types.ts';

export function watch(session: Session, onEvent: (event: WatchedEvent, run: RunControl) => unknown): void {
  const control: RunControl = { inject: (fault) => session.act(fault) };
  session.attach({
    observe(event) {
      const watched = watchedEvent(event, session);
      // A copy, since the program must not be able to change what the run goes on to use.
      const returned = watched && onEvent(structuredClone(watched), control);
      if (returned instanceof Promise) returned.catch((error: unknown) => session.failed(error));
    },
  });
}

function watchedEvent(event: RunEvent, session: Session): WatchedEvent | undefined {
  const { names } = session.plan.network;
  const micro = (ns: number | null): number | null => (ns === null ? null : ns / 1000);
  switch (event.type) {
    case 'started':
      return { type: 'started', timeNs: 0 };
    case 'warning':
      return { type: 'warning', timeNs: session.nowNs(), message: event.message };
    case 'log':
      return { type: 'log', timeNs: event.atNs, node: names[event.node]!, text: event.text };
    case 'record':
      return { type: 'record', timeNs: event.atNs, node: names[event.node]!, name: event.name, value: event.value };
    case 'sample':
      return {
        type: 'sample',
        timeNs: event.atNs,
        globalErrorUs: micro(event.globalErrorNs),
        localErrorUs: micro(event.localErrorNs),
        live: event.live,
        synced: event.synced,
        roots: event.roots.map((root) => names[root]!),
      };
    default:
      return journalEntry(event, names);
  }
}
