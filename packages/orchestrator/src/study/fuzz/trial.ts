// One run of a fuzz: the scenario for a schedule, and what counts as its failure.
import { RandomStream } from '@floodlab/node-agent';
import { InputError, KeyError } from '../../base/errors.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import { timeoutPeriodsOf } from '../../invariants/timeout.ts';
import { checkEvents } from '../../scenario/plan/check-events.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { Scenario, ScenarioEvent } from '../../scenario/schema/scenario.ts';
import { counted } from '../../base/words.ts';
import { randomSchedule } from './schedule.ts';
import type { Expect } from '../../figures/figures.ts';
import { isSlowFlooding } from '../../settings/protocols.ts';
import { INVARIANTS, type Violation } from '../../invariants/violation.ts';
import { MIN_JUDGED_FRACTION, RULES } from '../../figures/expectations.ts';
import { timeSpan } from '../../base/format.ts';
import type { RunOutcome } from '../executor/executor.ts';

/** Only limits on the worst moment are kept, since means, shares and waits depend on how many faults there are. */
export const KEPT_EXPECTATIONS = [...RULES.keys()].filter(
  (name) => RULES.get(name)!.isOfWorstMoment,
) as (keyof Expect)[];

const ELECTION_PERIODS = 5;
/** FTSP passes a time on only when it has three samples. */
const SLOW_PERIODS_A_HOP = 4;
const LONGEST_PERIODS = 150;
const LONGEST_RUN = '30d';
const LEAST_TRIGGERS_A_PERIOD = 3;

/** Refuses what cannot be fuzzed, and returns warnings. */
export function checkFuzzable(plan: Plan): string[] {
  if (withTimeToConverge(plan).warmupNs + LONGEST_PERIODS * plan.periodNs > parseDuration(LONGEST_RUN)) {
    const { period } = plan.scenario.protocol;
    throw new InputError(
      `protocol.period: with ${period}, a schedule of faults may not fit the limit of ${LONGEST_RUN}`,
    );
  }
  const kept: readonly string[] = ['invariants', ...KEPT_EXPECTATIONS];
  const dropped = Object.keys(plan.scenario.expect).filter((key) => !kept.includes(key));
  const warnings =
    dropped.length > 0 ? [`Not checked, since random faults can rightly break them: ${dropped.join(', ')}.`] : [];
  const replaced = plan.scenario.events.filter((event) => !isOfSite(event)).length;
  if (replaced > 0) warnings.push(`Random faults take the place of the scenario's ${counted(replaced, 'fault')}.`);
  return warnings;
}

/** Temperatures, movement and upgrades describe the site and not a fault, so every schedule keeps them. */
function isOfSite({ temperature, move, connect, protocol }: ScenarioEvent): boolean {
  return (temperature ?? move ?? connect ?? protocol) !== undefined;
}

/** A site that changes is watched for as long as the scenario asks, and its faults may begin at any time in that. */
function siteNs({ scenario, durationNs }: Plan): number {
  return scenario.mobility || scenario.events.some(isOfSite) ? durationNs : 0;
}

/** How long a run goes on after its last fault: time to elect, plus the invariants' timeout. */
function quietNs({ scenario, periodNs }: Plan): number {
  return (ELECTION_PERIODS + timeoutPeriodsOf(scenario)) * periodNs;
}

/** The random faults of a trial. Its own walks come after the site's events. */
export function faultsOf(trial: Scenario, plan: Plan): ScenarioEvent[] {
  return trial.events.slice(plan.scenario.events.filter(isOfSite).length);
}

/** Slow flooding converges hop by hop, so its warm-up grows with the network's depth. Else no schedule could be judged. */
export function withTimeToConverge(plan: Plan): Plan {
  if (!isSlowFlooding(plan.scenario)) return plan;
  const depth = plan.network.hops.reduce((most, hops) => (hops === Infinity ? most : Math.max(most, hops)), 0);
  const warmupNs = Math.max(plan.warmupNs, (depth + 2) * SLOW_PERIODS_A_HOP * plan.periodNs);
  const measure = { ...plan.scenario.measure, warmup: formatDuration(warmupNs) };
  return { ...plan, warmupNs, scenario: { ...plan.scenario, measure } };
}

export function trialOf(plan: Plan, seed: number, run: number): Scenario {
  const { scenario, periodNs, everyNs } = plan;
  const kept = KEPT_EXPECTATIONS.filter((key) => scenario.expect[key] !== undefined);
  const expect: Expect = { invariants: true, ...Object.fromEntries(kept.map((key) => [key, scenario.expect[key]])) };
  const every = formatDuration(Math.min(everyNs, Math.round(periodNs / LEAST_TRIGGERS_A_PERIOD / 1e6) * 1e6));
  const ownSeed = Math.floor(new RandomStream(seed, 'fuzz', run, 1).next() * 2 ** 32);
  const trial = {
    ...scenario,
    ...withSeed(scenario, ownSeed),
    measure: { ...scenario.measure, every },
    expect,
  };
  return withEvents(trial, plan, randomSchedule(plan, seed, run, siteNs(plan) - quietNs(plan)));
}

/** The trial's seed must not change the network, which a random topology and shadowing draw from the seed. */
function withSeed({ topology, seed, radio }: Scenario, ownSeed: number): Pick<Scenario, 'topology' | 'seed'> {
  if ('random' in topology) return { topology: { random: { seed, ...topology.random } }, seed: ownSeed };
  return { topology, seed: Number.parseFloat(radio.shadowing ?? '0') > 0 ? seed : ownSeed };
}

/** With the site's events and those of the faults that can happen, and a duration to suit them. */
export function withEvents(trial: Scenario, plan: Plan, events: ScenarioEvent[]): Scenario {
  const kept: ScenarioEvent[] = [];
  const upgrades = plan.scenario.events.filter(({ protocol }) => protocol);
  for (const event of events) if (isPossible([...upgrades, ...kept, event], plan)) kept.push(event);
  const ends = kept.map((event) => parseDuration(event.at) + parseDuration(event.for ?? event.over ?? '0s'));
  const durationNs = Math.max(siteNs(plan), Math.max(plan.warmupNs, ...ends) + quietNs(plan));
  const site = plan.scenario.events.filter(isOfSite);
  return { ...trial, duration: formatDuration(Math.ceil(durationNs / 1e9) * 1e9), events: [...site, ...kept] };
}

/** By kind, which is an invariant, an expectation or `crash`: what went wrong. */
export function failuresOf({ figures, error }: RunOutcome): Map<string, string> {
  if (!figures) return new Map([['crash', error]]);
  const failures = new Map<string, string>();
  for (const { invariant, atS, text } of figures.violations.toReversed())
    failures.set(invariant, `At ${atS} s: ${text}`);
  for (const { name, actual, limit, verdict } of figures.expectations) {
    if (name !== 'invariants' && verdict === 'failed')
      failures.set(name, `It was ${timeSpan(actual! * 1000)}, and the limit is ${timeSpan(limit * 1000)}.`);
  }
  return failures;
}

/** The checks that came to a verdict. Faults can leave too little to measure, and in one schedule that is no finding. */
export function judgedIn({ figures }: RunOutcome): string[] {
  if (!figures) return [];
  const hasVerdict = (invariant: Violation['invariant']): boolean =>
    figures.violations.some((each) => each.invariant === invariant) ||
    (figures.judgedByInvariant?.[invariant] ?? 0) >= MIN_JUDGED_FRACTION;
  const expectations = figures.expectations.filter(({ verdict }) => verdict !== 'not-judged');
  return [...expectations.map(({ name }) => name), ...INVARIANTS.filter(hasVerdict)];
}

function isPossible(events: ScenarioEvent[], { network }: Plan): boolean {
  try {
    checkEvents(events, network, Infinity);
    return true;
  } catch (error) {
    if (error instanceof InputError || error instanceof KeyError) return false;
    throw error;
  }
}
