import type { Energy, Expectation, Failover } from '../../events/summary.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { counted, listed } from '../../base/words.ts';
import type { JournalEntry } from '../../events/journal.ts';
import { exactMicroseconds, exactPercent, figure, percent } from '../../base/format.ts';

/** In full where rounding would put it on the limit, or on the other side of it. */
function shareAgainst(share: number | null, bound: 'least' | 'most', limit: number): string {
  const side = (value: number): number => Math.sign(Number((value - limit).toFixed(14)));
  const misleads = share !== null && side(Number.parseFloat(percent(share)) / 100) !== side(share);
  return `${misleads ? exactPercent(share) : percent(share)}, expected at ${bound} ${exactPercent(limit)}`;
}

export function protocolLabel({ protocol }: Scenario): string {
  return protocol.name ?? (protocol.module ?? '').replace(/^.*[\\/]/, '');
}

export type Shown = Pick<Expectation, 'name' | 'limit' | 'actual' | 'reason'>;

export function describeExpectation(expectation: Shown): string {
  const { reason } = expectation;
  return `${comparison(expectation)}${reason ? ` (${reason})` : ''}`;
}

export function describeEnergy({ meanMw, maxMw, maxNode, dutyCycle }: Energy): string {
  return `mean ${figure(meanMw, 'mW')}, most ${figure(maxMw, 'mW')} at node ${listed([maxNode])}; on ${figure(100 * dutyCycle)}% of the time`;
}

/** How the parts that lost their root fared, such as "2 elected, the slowest in 1.8 periods; 1 unfinished". */
export function describeFailovers(failovers: Failover[]): string {
  const labels = {
    elected: 'elected',
    returned: 'where the same root was in reach again',
    died: 'whose nodes died',
    open: 'unfinished',
  };
  return Object.entries(labels)
    .flatMap(([outcome, label]) => {
      const those = failovers.filter((each) => each.outcome === outcome);
      if (those.length === 0) return [];
      const slowest = those.reduce((most, { waitedPeriods }) => Math.max(most, waitedPeriods), 0);
      const time = `, ${those.length > 1 ? 'the slowest ' : ''}in ${figure(slowest, 'periods')}`;
      return `${those.length} ${label}${outcome === 'elected' ? time : ''}`;
    })
    .join('; ');
}

function comparison({ name, limit, actual }: Shown): string {
  if (name === 'roots') return `roots: ${actual}, expected ${limit}`;
  if (name === 'syncedFraction') return `${name}: ${shareAgainst(actual, 'least', limit)}`;
  if (name.endsWith('DutyCycle')) return `${name}: ${shareAgainst(actual, 'most', limit)}`;
  if (name === 'invariants') return `${name}: ${counted(actual ?? 0, 'violation')}, expected none`;
  const inFull = name.endsWith('Within') ? (periods: number): string => `${periods} periods` : exactMicroseconds;
  if (actual === null) return `${name}: not measured, expected at most ${inFull(limit)}`;
  // A rounded figure can look like the limit that it broke.
  const mayRound = inFull === exactMicroseconds && actual >= 1000 && figure(actual, 'µs') !== figure(limit, 'µs');
  return `${name}: ${mayRound ? figure(actual, 'µs') : inFull(actual)}, expected at most ${inFull(limit)}`;
}

export function describeFault(entry: Extract<JournalEntry, { type: 'fault' }>): string {
  const { fault, nodes = [], forNs = 0, celsius, file, byNs = 0, links = {}, origin } = entry;
  const { from, to, between, spike, ...quality } = links;
  const ends = between
    ? [`between ${listed(between)}`]
    : [from && `from ${listed([from])}`, to && `to ${listed([to])}`];
  const settings = Object.entries({ ...quality, spikes: spike?.probability, 'spikes up to': spike?.max });
  const change = settings.flatMap(([key, value]) => (value ? `${key} ${value}` : [])).join(', ');
  const words = {
    kill: `kill ${listed(nodes)}`,
    restart: `restart ${listed(nodes)}`,
    pause: `pause ${listed(nodes)}${origin === 'outside' ? '' : ` for ${figure(forNs / 1e9, 's')}`}`,
    resume: `resume ${listed(nodes)}`,
    partition: `cut off ${listed(nodes, 4)}`,
    heal: 'heal all partitions',
    links: `${['links', ...ends].filter(Boolean).join(' ')}: ${change}`,
    temperature: file
      ? `bring ${listed(nodes, 4)} to the temperatures of ${listed([file])}`
      : `bring ${listed(nodes, 4)} to ${celsius} °C`,
    connect: `connect ${listed(nodes)}`,
    move: `move ${listed(nodes)} to (${entry.to?.join(', ')})`,
    noise: `jam ${listed(nodes, 4)} with ${entry.powerDbm} dBm${forNs ? ` for ${figure(forNs / 1e9, 's')}` : ''}`,
    stepReference: `step the external clock by ${figure(byNs / 1000, 'µs')}`,
  }[fault];
  return origin === 'outside' ? `${words} (from outside)` : words;
}
