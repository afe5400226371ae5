import type { Expectation } from '../figures/expectations.ts';
import { milliampsFor } from '../figures/kinds/battery.ts';
import type { Finding } from '../results/explanation.ts';
import type { SavedRun } from './saved-run.ts';

/** Undefined if the expectation lacks evidence only because nodes were unsynced or alone. */
export function batteryFinding(
  { summary, plan, endNs }: SavedRun,
  { verdict, limit }: Expectation,
): Finding | undefined {
  const { energy } = summary;
  if (verdict === 'failed' && energy?.firstEmptyMw) {
    const { firstEmpty, lifeDays, firstEmptyMw: useMw } = energy;
    const { battery, radio, protocol, clock } = plan.scenario;
    return {
      kind: 'battery',
      node: firstEmpty!,
      atNs: endNs,
      lifeDays: lifeDays!,
      limitDays: limit,
      useMw,
      allowedMw: radio.current!.volts * milliampsFor(limit, battery!),
      maySleep: Boolean(protocol.sleep),
      keepsMainCrystal: clock.sleepTimer === 'main',
    };
  }
  if (endNs < plan.warmupNs || (energy && !energy.lifeDoubt)) return undefined;
  return { kind: 'untraced', why: 'battery-unmeasured', node: plan.scenario.root!, atNs: endNs };
}
