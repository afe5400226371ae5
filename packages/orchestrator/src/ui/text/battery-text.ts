// Why a battery is empty too soon, in words.
import { figure, percent, withDigits } from '../../base/format.ts';
import { POWER_USES, type PowerUse, USES } from '../../base/power-uses.ts';
import { printable } from '../../base/words.ts';
import type { EmptyBattery } from '../../results/explanation.ts';

/** A smaller use is not worth naming. */
const LEAST_SHARE = 0.001;

/** For the use that takes the most. */
const ADVICE: Record<PowerUse, string> = {
  send: 'A longer protocol.period or a smaller protocol.burst sends less.',
  round: 'A longer protocol.period has fewer rounds to listen for.',
  miss: 'The node misses rounds, so look at the links that bring them, and at faults.',
  search: 'The node searches for others, so look for a lost root or a partition.',
  idle: 'The node wakes often, or its timers are too close together for it to power down.',
  sleep: 'Only a lower radio.current.sleep or a larger battery.capacity helps much.',
};

export function batteryText(finding: EmptyBattery): string {
  const { node, lifeDays, limitDays, useMw, allowedMw } = finding;
  const totalMw = USES.reduce((sum, use) => sum + useMw[use], 0);
  const uses = USES.filter((use) => useMw[use] > LEAST_SHARE * totalMw).toSorted((a, b) => useMw[b] - useMw[a]);
  const shares = uses.map((use) => `${percent(useMw[use] / totalMw)} ${POWER_USES[use]}`).join(', ');
  const limit = `${withDigits(limitDays, 6)} days`;
  return [
    `Node ${printable(node)} draws ${figure(totalMw, 'mW')}, which empties its battery in ${figure(lifeDays, 'days')}.`,
    shares && `Its power goes to: ${shares}.`,
    allowedMw > 0
      ? `To last ${limit} it may draw ${figure(allowedMw, 'mW')}. ${adviceFor(uses[0]!, finding)}`
      : `Self-discharge alone empties the battery within ${limit}.`,
    'power.csv has every node.',
  ]
    .filter(Boolean)
    .join(' ');
}

function adviceFor(use: PowerUse, { useMw, maySleep, keepsMainCrystal }: EmptyBattery): string {
  if (use === 'round' && useMw.idle + useMw.sleep === 0)
    return maySleep
      ? 'Its radio was never off, in spite of protocol.sleep.'
      : 'Its radio was never off: see protocol.sleep.';
  if (use === 'idle' && keepsMainCrystal) return 'With clock.sleepTimer: main, a node never powers down.';
  return ADVICE[use];
}
