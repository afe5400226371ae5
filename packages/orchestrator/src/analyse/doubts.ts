// The ways in which a broken testbed could pass, beyond those that a run's own evidence covers.
import { figure } from '../base/format.ts';
import { nodesCalled } from '../base/words.ts';
import { type Expectation, MIN_JUDGED_FRACTION, RULES } from '../figures/expectations.ts';
import type { LogRow } from '../input/readings/timing.ts';
import type { LogPlan } from './log-plan.ts';

/** Fewer missing rows than this are the logger's fault, and not the node's. */
export const LOST_IN_A_ROW = 3;
const LONG_PERIODS = 10;

/** Names the nodes of which too little was heard after the warm-up. `rowsOf` is by address. */
export function silenceIn(rowsOf: LogRow[][], triggers: number, plan: LogPlan): string | undefined {
  const first = Math.max(0, Math.ceil(plan.warmupNs / plan.everyNs) - 1);
  const [measured, aPeriod] = [triggers - first, plan.periodNs / plan.everyNs];
  if (measured <= 0) return undefined;
  const longAtEnd = Math.max(LOST_IN_A_ROW, Math.min(aPeriod, measured / 10));
  const long = Math.max(LOST_IN_A_ROW, LONG_PERIODS * aPeriod);
  const heard = rowsOf.map((rows) => rows.map(({ index }) => index).filter((index) => index >= first));
  const tests: [what: string, test: (indexes: number[]) => boolean][] = [
    ['gave no reading after the warm-up', (own) => own.length === 0],
    ['stopped reporting before the end', (own) => triggers - 1 - own.at(-1)! >= longAtEnd],
    ['missed half of the triggers or more', (own) => own.length <= MIN_JUDGED_FRACTION * measured],
    [
      `gave no reading for ${LONG_PERIODS} periods or more`,
      (own) => own.some((index, at) => index - (own[at - 1] ?? first - 1) > long),
    ],
  ];
  for (const [what, test] of tests) {
    const nodes = [...heard.keys()].filter((node) => test(heard[node]!));
    if (nodes.length > 0) return `${nodesCalled(nodes, plan.network.names)} ${what}`;
  }
  return undefined;
}

/** A failure stands, since one reading beyond the limit is enough. */
export function doubted(expectation: Expectation, silence: string | undefined, resolutionNs: number): Expectation {
  const { name, limit, met } = expectation;
  const isTooFine = RULES.get(name)!.unit === 'µs' && (resolutionNs === 0 || limit < resolutionNs / 1000);
  const coarse =
    resolutionNs === 0
      ? "the log's times are all the same"
      : `the log's times move in steps of ${figure(resolutionNs / 1000, 'µs')}`;
  const reason = silence ?? (isTooFine ? coarse : undefined);
  return met && reason ? { ...expectation, met: false, verdict: 'not-judged', reason } : expectation;
}
