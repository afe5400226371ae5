// What `explain` says of a real-time run and its re-enactment.
import { clockTime, figure, timeSpan } from '../../base/format.ts';
import { counted, printable } from '../../base/words.ts';
import type { Expectation } from '../../figures/expectations.ts';
import type { Compared, Reenactment } from '../../results/explanation.ts';
import type { Summary } from '../../results/summary.ts';
import { expectationText } from './expectation-text.ts';

export interface ReenactmentJson {
  /** Whether the re-enactment accounts for what is in question. */
  reproduced: boolean;
  errorUs: { real: number | null; reenacted: number | null };
  expectations: (Compared<number | null> & { name: string })[];
  violations: { invariant: string; atS: number; reproduced: boolean }[];
  host: Pick<Summary['host'], 'maxLagMs' | 'lateFrames' | 'droppedDatagrams' | 'stamps'>;
  lines: string[];
}

const NOTICE =
  'This is a re-enactment. The run was in real time, so its scenario and its faults were run again in virtual time. ' +
  "That shows what they do to the protocol, but not what the host's timing did.";

export function reenactmentJson(reenactment: Reenactment, reproduced: boolean): ReenactmentJson {
  const { summary, error, expectations, violations } = reenactment;
  const { maxLagMs, lateFrames, droppedDatagrams, stamps } = summary.host;
  return {
    reproduced,
    errorUs: { real: error.real && error.real / 1000, reenacted: error.reenacted && error.reenacted / 1000 },
    expectations: expectations.map((each) => ({
      name: each.real.name,
      real: each.real.actual,
      reenacted: each.reenacted.actual,
      reproduced: each.reproduced,
    })),
    violations: violations.map(({ violation: { invariant, atS }, ...rest }) => ({ invariant, atS, ...rest })),
    host: { maxLagMs, lateFrames, droppedDatagrams, stamps },
    lines: linesOf(reenactment),
  };
}

function linesOf({ summary, error, step, expectations, violations }: Reenactment): string[] {
  const size = (ns: number | null): string => (ns === null ? 'not measured' : timeSpan(ns));
  const judged = (each: Expectation): string => printable(expectationText(each, summary.scenario));
  const whose = error.node === undefined ? 'The global error' : `The error of node ${printable(error.node)}`;
  const when = error.real === null ? '' : ` around ${clockTime(error.atNs / 1e9)}`;
  return [
    NOTICE,
    (error.real ?? error.reenacted) !== null &&
      `${whose}${when}: ${size(error.real)} in the real run, ${size(error.reenacted)} re-enacted.`,
    error.isOverstated && 'The re-enacted error is far larger, so what follows may not have happened in the real run.',
    step && `The largest step: ${size(step.real)} in the real run, ${size(step.reenacted)} re-enacted.`,
    ...expectations.map(
      ({ real, reenacted, reproduced }) =>
        `Real ${judged(real)}. Re-enacted ${judged(reenacted)}.${reproduced ? '' : ' The re-enactment does not account for this.'}`,
    ),
    ...violations.map(
      ({ violation: { invariant, atS }, reproduced }) =>
        `The invariant ${invariant} broke at ${clockTime(atS)} in the real run, ${reproduced ? 'and also' : 'but not'} around then in the re-enactment.`,
    ),
  ].filter((line) => typeof line === 'string');
}

/** States the host's figures without blaming it, since they do not show when or whom it held up. */
export function hostText({ maxLagMs, lateFrames, droppedDatagrams, stamps }: Summary['host']): string {
  const lag = maxLagMs === null ? 'an unknown lag' : `a lag of at most ${figure(maxLagMs, 'ms')}`;
  const counts = `${counted(lateFrames, 'late frame')} and ${counted(droppedDatagrams, 'dropped datagram')}`;
  const stamped =
    stamps === 'host'
      ? " With --stamps host, the host's own delays were in every stamp, and they are not re-enacted."
      : '';
  return `The real run's host had ${lag}, ${counts}.${stamped}`;
}
