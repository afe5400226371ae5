import { readSync } from 'node:fs';
import type { Socket } from 'node:net';

/** Not standard input, which any import of node:process makes non-blocking. */
const DESCRIPTOR = 3;
const signals = Buffer.alloc(64);

/**
 * Virtual time, for a node with many neighbours. Waking a process for each datagram costs more than the model does,
 * and Node cannot pause a UDP socket. So between grants the process blocks on a pipe, where the
 * orchestrator writes a byte with each grant. Datagrams wait in their sockets, and are then read in one go.
 */
export class GrantSignal {
  /** Signals read, less grants answered. */
  private unanswered = 0;

  constructor(private readonly control: Socket) {}

  /** Call when a grant has been answered. */
  awaitNext(): void {
    this.unanswered--;
    setImmediate(() => {
      // Do not block while part of a report is unsent, or while a signalled grant has yet to be read.
      while (this.control.writableLength === 0 && this.unanswered <= 0) {
        const count = readSync(DESCRIPTOR, signals);
        if (count === 0) return;
        this.unanswered += count;
      }
    });
  }
}
