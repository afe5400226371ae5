import type { Envelope } from '../node/messages.ts';
import type { Mote } from '../node/mote.ts';
import type { Grant } from '../wire/control.ts';
import type { Driver, Output } from './driver.ts';
import { advanceMote } from './modules/supervise.ts';

/** A datagram is sent before the grant that names it, so one that is this late has been dropped. */
const DATAGRAM_WAIT_MS = 20;

/** Virtual time: gives the mote exactly the frames that a grant names, whatever order they came in. */
export class GrantDriver implements Driver {
  private readonly inbox = new Map<number, Envelope[]>();
  private grant: Grant | undefined;
  /** The grant's frames in order, up to the first that has not arrived. */
  private gathered: Envelope[] = [];
  private timeout: NodeJS.Timeout | undefined;
  private dropped = 0;

  constructor(
    private readonly mote: Mote,
    private readonly output: Output,
    private readonly askAgain: (indices: number[]) => void,
  ) {}

  receive(envelope: Envelope): void {
    const queue = this.inbox.get(envelope.sender);
    if (queue) queue.push(envelope);
    else this.inbox.set(envelope.sender, [envelope]);
    this.wake();
  }

  accept(grant: Grant): void {
    this.grant = grant;
    this.gathered = [];
    this.wake();
    if (!this.grant) return;
    // By way of setImmediate, so that datagrams already in the socket are read first.
    this.timeout = setTimeout(() => setImmediate(() => this.requestMissing(grant)), DATAGRAM_WAIT_MS);
  }

  wake(): void {
    const { grant, mote, gathered } = this;
    if (!grant || grant.untilNs > mote.unarmedNs) return;
    while (gathered.length < grant.senders.length) {
      const envelope = this.find(grant, gathered.length);
      if (!envelope) return;
      gathered.push(envelope);
    }
    this.stop();
    for (const envelope of gathered) {
      mote.receive(envelope);
      this.discardThrough(envelope);
    }
    try {
      advanceMote(mote, grant.untilNs, true);
    } catch (error) {
      this.output.failed(error, mote.takeReport());
      return;
    }
    const report = mote.takeReport();
    report.dropped = this.dropped;
    this.dropped = 0;
    this.output.publish(report);
  }

  stop(): void {
    if (this.timeout) clearTimeout(this.timeout);
    this.grant = this.timeout = undefined;
  }

  private find(grant: Grant, index: number): Envelope | undefined {
    return this.inbox.get(grant.senders[index]!)?.find(({ number }) => number === grant.numbers[index]);
  }

  /** Also clears out a datagram that turned up after its repair. */
  private discardThrough({ sender, number }: Envelope): void {
    const queue = this.inbox.get(sender)!;
    while (queue.length > 0 && queue[0]!.number <= number) queue.shift();
  }

  private requestMissing(grant: Grant): void {
    if (this.grant !== grant) return;
    const indices = [...grant.senders.keys()].filter((index) => !this.find(grant, index));
    this.dropped += indices.length + Number(grant.untilNs > this.mote.unarmedNs);
    this.askAgain(indices);
  }
}
