import type { Observer } from './events.ts';
import { printable } from '../base/words.ts';
import { timestamp } from '../base/format.ts';

const MAX_LINES = 1000;

/** Shows what protocols print, with node and time. */
export function consoleEcho(names: string[], say: (line: string) => void): Observer {
  let lines = 0;
  return {
    observe(event) {
      if (event.type !== 'log' || !event.printed || ++lines > MAX_LINES + 1) return;
      const text = event.text.split('\n').map(printable).join('\n  ');
      if (lines > MAX_LINES) say('The rest of what the protocol prints is only in log.jsonl.');
      else say(`[${timestamp(event.atNs)}, node ${printable(names[event.node]!)}] ${text}`);
    },
  };
}
