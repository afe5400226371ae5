import { NS_PER_S, NS_PER_TICK, type TrueNs } from '../base/time.ts';
import { SLEEP_TIMER_HZ, type SleepTimerReading } from '../firmware/firmware.ts';
import { type Crystal, type CrystalSetup, forkCrystal, mainCrystal } from './crystal.ts';
import type { Ramp } from './temperature.ts';
import { Timer2 } from './timer2.ts';

/** Entering and leaving sleep take this long together. */
export const WAKE_NS = 700_000;
/** The driver wakes at least once for each wrap of Timer 2. */
const LONGEST_SLEEP_NS = 2 ** 24 * NS_PER_TICK;
const SLEEP_TICK_NS = NS_PER_S / SLEEP_TIMER_HZ;
const CYCLES_A_TICK = 32;

/**
 * A node's two crystals and their counters. In power mode 2 the main crystal stops, and on waking Timer 2 is restored
 * from the sleep timer. So its ticks pass at the tuning fork's rate while the node is powered down.
 */
export class Clocks {
  readonly timer: Timer2;
  readonly canPowerDown: boolean;
  isDown = false;
  private readonly main: Crystal;
  /** Made at its first use, since most nodes never sleep. */
  private sleep: { crystal: Crystal; timer: Timer2 } | undefined;
  private downSinceNs: TrueNs = 0;
  private earlierDownNs = 0;

  constructor(
    private readonly seed: number,
    private readonly address: number,
    private readonly setup: CrystalSetup,
    private readonly bootNs: TrueNs,
  ) {
    this.main = mainCrystal(seed, address, setup);
    this.timer = new Timer2(this.main, bootNs);
    this.canPowerDown = setup.maxForkSkewPpm !== undefined;
  }

  setDown(isDown: boolean, nowNs: TrueNs): void {
    this.earlierDownNs = this.downNs(nowNs);
    this.downSinceNs = nowNs;
    this.isDown = isDown;
    this.timer.switchTo(isDown ? this.sleepClock(nowNs).crystal : this.main, nowNs);
  }

  /** How long the node has drawn only its sleep current. That leaves out the time that it took to wake. */
  downNs(nowNs: TrueNs): number {
    if (!this.isDown) return this.earlierDownNs;
    const elapsedNs = nowNs - this.downSinceNs;
    const wholeSleeps = Math.floor(elapsedNs / LONGEST_SLEEP_NS);
    const restNs = elapsedNs - wholeSleeps * LONGEST_SLEEP_NS;
    return this.earlierDownNs + wholeSleeps * (LONGEST_SLEEP_NS - WAKE_NS) + Math.max(0, restNs - WAKE_NS);
  }

  readSleepTimer(nowNs: TrueNs): SleepTimerReading {
    const phaseNs = this.sleepClock(nowNs).timer.phaseNs(nowNs);
    const count = Math.floor(phaseNs / SLEEP_TICK_NS);
    const edgeNs = this.timer.phaseNs(nowNs) - (phaseNs - count * SLEEP_TICK_NS);
    return { count, edge: Math.round((edgeNs * CYCLES_A_TICK) / NS_PER_TICK) / CYCLES_A_TICK };
  }

  addRamp(ramp: Ramp): void {
    this.main.addRamp(ramp);
    this.sleep?.crystal.addRamp(ramp);
  }

  forgetBefore(atNs: TrueNs): void {
    this.main.forgetBefore(atNs);
    this.sleep?.crystal.forgetBefore(atNs);
  }

  private sleepClock(nowNs: TrueNs): { crystal: Crystal; timer: Timer2 } {
    if (this.sleep) return this.sleep;
    if (!this.canPowerDown) return { crystal: this.main, timer: this.timer };
    const crystal = forkCrystal(this.seed, this.address, { ...this.setup, ramps: this.main.ramps });
    this.sleep = { crystal, timer: new Timer2(crystal, this.bootNs) };
    crystal.forgetBefore(nowNs);
    return this.sleep;
  }
}
