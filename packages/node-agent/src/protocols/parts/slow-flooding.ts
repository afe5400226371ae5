import type { Ticks } from '../../time.ts';
import type { Firmware } from '../firmware.ts';
import { Flooding } from './flooding.ts';
import type { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import type { Heard } from './packet.ts';

const SHORTEST = 0.875;
const LONGEST = 1.125;

/** Every node sends one packet on its own timer, so a round takes about half a period to cross each hop. */
export class SlowFlooding extends Flooding {
  private readonly interval: number;

  constructor(firmware: Firmware, clock: LogicalClock, method: Method) {
    super(firmware, clock, method, { missing: 4, apply: 5, ignore: 4 });
    this.interval = firmware.settings.period * (SHORTEST + (LONGEST - SHORTEST) * firmware.random());
    this.schedule(firmware.now() + this.interval);
  }

  protected hear(heard: Heard): void {
    if (this.accept(heard)) this.correct(heard);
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
      } else if (lateBy > 1 || this.method.maySend === false) return;
      this.broadcast(1, 0);
    });
  }
}
