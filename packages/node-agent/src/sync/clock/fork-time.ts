import type { Ticks } from '../../base/time.ts';
import { type Firmware, type Protocol, SLEEP_TIMER_HZ, type Timer } from '../../firmware/firmware.ts';
import { delegating } from '../../firmware/delegating.ts';

const TICKS_A_CYCLE = 1e6 / SLEEP_TIMER_HZ;
/** A timer is aimed this much early and then set again, since the two crystals differ while the node is awake. */
const EARLY = 0.005;

/**
 * Timer 2 runs at one rate while a node is awake and at another while it sleeps, so no single skew describes it. This
 * counts ticks on the tuning fork, which always runs, and uses Timer 2 only between the fork's edges, as in Schmid et
 * al.'s virtual high-resolution time (2010). Until `start` is called, ticks pass through unchanged.
 */
export class ForkTime {
  /** What a protocol is given in place of the real firmware. Its ticks have fractions. */
  readonly firmware: Firmware;
  /** The fork's lead at `start`, which is left out so that time does not step. */
  private initialLead: number | undefined;
  /** Taken as the receiver came on. Timer 2 has run on the main crystal ever since. */
  private awakeSince: { at: Ticks; lead: number } | undefined;

  constructor(private readonly real: Firmware) {
    this.firmware = {
      ...real,
      now: () => real.now() + this.lead(),
      sleepTimer: () => {
        const { count, edge } = real.sleepTimer();
        return { count, edge: edge + this.lead() };
      },
      setTimer: (at, fire) => (this.initialLead === undefined ? real.setTimer(at, fire) : this.setTimer(at, fire)),
      send: (frame) => real.send({ ...frame, payload: (sfd) => frame.payload(this.stamp(sfd)) }),
      listen: (on, reason) => {
        real.listen(on, reason);
        this.awakeSince = on ? (this.awakeSince ?? { at: real.now(), lead: this.lead() }) : undefined;
      },
    };
    this.awakeSince = { at: real.now(), lead: 0 };
  }

  start(): void {
    if (this.initialLead !== undefined) return;
    this.initialLead = this.totalLead();
    if (this.awakeSince) this.awakeSince = { at: this.real.now(), lead: 0 };
  }

  /** Converts the stamps that the hardware gives to a protocol which runs on `this.firmware`. */
  wrap(protocol: Protocol): Protocol {
    return delegating(protocol, (at) => this.stamp(at));
  }

  /** A frame's stamp is some milliseconds old when it is handled, and the lead has changed by a fraction of a tick. */
  private stamp(at: Ticks): Ticks {
    if (this.initialLead === undefined) return at;
    const { awakeSince } = this;
    const now = this.real.now();
    const lead = this.lead();
    if (!awakeSince || at >= now || at < awakeSince.at) return at + lead;
    return at + lead - ((lead - awakeSince.lead) * (now - at)) / (now - awakeSince.at);
  }

  private setTimer(at: Ticks, fire: () => void): Timer {
    const left = (): number => at - this.firmware.now();
    const aim = (): Timer => {
      const ticks = left();
      return this.real.setTimer(this.real.now() + Math.round(ticks > 0 ? ticks * (1 - EARLY) : ticks), () => {
        if (left() > 0.6) timer = aim();
        else fire();
      });
    };
    let timer = aim();
    return { cancel: () => timer.cancel() };
  }

  /** How many ticks the fork is ahead of Timer 2. */
  private lead(): number {
    return this.initialLead === undefined ? 0 : this.totalLead() - this.initialLead;
  }

  private totalLead(): number {
    const { count, edge } = this.real.sleepTimer();
    return count * TICKS_A_CYCLE - edge;
  }
}
