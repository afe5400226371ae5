/** What a node spends its power on, with the words for each. They add up to all that it draws. */
export const POWER_USES = {
  send: 'sending',
  round: 'listening for a round',
  miss: 'listening after a miss',
  search: 'searching',
  idle: 'awake with the radio off',
  sleep: 'asleep',
} as const;

export type PowerUse = keyof typeof POWER_USES;

export const USES = Object.keys(POWER_USES) as PowerUse[];

export function byUse<T>(of: (use: PowerUse) => T): Record<PowerUse, T> {
  return Object.fromEntries(USES.map((use) => [use, of(use)])) as Record<PowerUse, T>;
}
