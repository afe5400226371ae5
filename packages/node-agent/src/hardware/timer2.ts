import { NS_PER_TICK, type Ticks, type TrueNs } from '../base/time.ts';
import type { Crystal } from './crystal.ts';

const REGISTER_MASK = 2 ** 24 - 1;
/** Later than any run ends. Working out such a time would take the crystal through every second before it. */
const NEVER = 32 * 86_400e6;

/** The CC2530's MAC timer, whose 24-bit count of microseconds wraps every 16.78 s, and its driver. */
export class Timer2 {
  /** The part of the crystal's lead that is not in the count. */
  private uncountedNs: number;
  /** The last change of crystal, and the count then. Power-on is none: heat before it can move the count off 0. */
  private sinceNs: TrueNs = 0;
  private sinceTicks: Ticks = -Infinity;

  constructor(
    private crystal: Crystal,
    private readonly bootNs: TrueNs,
  ) {
    crystal.forgetBefore(bootNs);
    this.uncountedNs = crystal.leadNs(bootNs);
  }

  /** The count goes on from where it stands at `atNs`, at the rate of another crystal. */
  switchTo(crystal: Crystal, atNs: TrueNs): void {
    this.uncountedNs += crystal.leadNs(atNs) - this.crystal.leadNs(atNs);
    this.crystal = crystal;
    this.sinceNs = atNs;
    this.sinceTicks = this.read(atNs);
  }

  /** The count in nanoseconds, before it is cut to whole ticks. */
  phaseNs(atNs: TrueNs): number {
    return atNs - this.bootNs + (this.crystal.leadNs(atNs) - this.uncountedNs);
  }

  /** The register, with the wraps that the overflow interrupt has counted above it. */
  read(atNs: TrueNs): Ticks {
    return Math.floor(this.phaseNs(atNs) / NS_PER_TICK);
  }

  /** What the driver makes of the 24 bits latched at `latchedNs`, when it fetches them at `fetchedNs`. */
  capture(latchedNs: TrueNs, fetchedNs: TrueNs): Ticks {
    return extendCapture(this.read(latchedNs) & REGISTER_MASK, this.read(fetchedNs));
  }

  /** The first whole nanosecond at which the count has reached `ticks`, but none before its last change of crystal. */
  timeOf(ticks: Ticks): TrueNs {
    if (ticks > NEVER) return Infinity;
    if (ticks <= this.sinceTicks) return this.sinceNs;
    const nominalNs = this.bootNs + Math.max(0, Math.ceil(ticks)) * NS_PER_TICK;
    // The lead changes so slowly that each pass gains three digits or more.
    let atNs = nominalNs;
    for (let change = Infinity; Math.abs(change) > 100; atNs += change) {
      change = nominalNs - (this.crystal.leadNs(atNs) - this.uncountedNs) - atNs;
    }
    atNs = Math.max(this.bootNs, Math.floor(atNs));
    while (this.read(atNs) < ticks) atNs++;
    return atNs;
  }
}

/** Counts back from `now`, so a capture made just before a wrap is right when it is fetched just after. */
export function extendCapture(register: number, now: Ticks): Ticks {
  return now - ((now - register) & REGISTER_MASK);
}
