import type { Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';
import { Flooding } from './flooding.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Servo } from '../clock/servo.ts';
import type { Heard } from '../packet/packet.ts';

const SHORTEST = 0.875;
const LONGEST = 1.125;

/** Every node sends one packet on its own timer, so a round takes about half a period to cross each hop. */
export class SlowFlooding extends Flooding {
  private readonly interval: number;

  constructor(firmware: Firmware, clock: LogicalClock, servo: Servo) {
    super(firmware, clock, servo, { missing: 4, election: 5, ignore: 4 });
    this.interval = firmware.settings.period * (SHORTEST + (LONGEST - SHORTEST) * firmware.random());
    this.schedule(firmware.now() + this.interval);
  }

  protected onReceive(heard: Heard): void {
    const verdict = this.judge(heard);
    if (verdict === 'ignore') return;
    this.adoptRound(heard, verdict);
    if (this.mayCorrect(heard)) this.servo.correct?.(heard);
    this.election.challenge();
  }

  protected startLeading(): void {
    // The first round goes out on the timer that is already running.
  }

  private schedule(at: Ticks): void {
    const { firmware, election } = this;
    firmware.setTimer(at, () => {
      const lateBy = firmware.now() - at;
      this.schedule(firmware.now() + this.interval);
      if (election.leading) {
        if (!election.renew(lateBy)) return;
        this.openRound(SHORTEST * firmware.settings.period);
      } else if (lateBy > 1 || this.servo.maySend === false) return;
      if (election.claim) firmware.send({ payload: this.payloadOf(0), floodId: this.floodId });
    });
  }
}
