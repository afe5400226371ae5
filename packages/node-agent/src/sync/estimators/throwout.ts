import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Servo } from '../clock/servo.ts';
import type { Heard } from '../packet/packet.ts';
import type { OneWay } from './one-way.ts';

/** TinyOS's ENTRY_VALID_LIMIT: with fewer samples, a node cannot tell a bad one. */
const SAMPLES_TO_JUDGE = 4;
const MOST_IN_A_ROW = 3;

/** As TinyOS's FTSP: drops a sample that is far off the node's clock, and starts afresh if that goes on. */
export class Throwout implements Servo {
  private root: number | undefined;
  private samples = 0;
  private dropped = 0;

  /** `limit` is in ticks. */
  constructor(
    private readonly clock: LogicalClock,
    private readonly servo: OneWay,
    private readonly limit: number,
  ) {}

  get maySend(): boolean {
    return this.servo.maySend;
  }

  correct(heard: Heard): void {
    const { packet, sfd } = heard;
    // A new root's time may be a step away, and every hop would hold out against it in turn.
    if (packet.root !== this.root) this.samples = 0;
    this.root = packet.root;
    if (this.samples < SAMPLES_TO_JUDGE || Math.abs(packet.logical - this.clock.at(sfd)) <= this.limit) {
      this.samples++;
      this.dropped = 0;
      this.servo.correct(heard);
    } else if (++this.dropped > MOST_IN_A_ROW) {
      this.clock.hasRate = false;
      this.restart();
    }
  }

  restart(): void {
    this.samples = 0;
    this.servo.restart();
  }
}
