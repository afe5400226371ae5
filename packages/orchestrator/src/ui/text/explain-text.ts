import { counted, listed, printable } from '../../base/words.ts';
import type {
  ClockError,
  Course,
  Explanation,
  Failure,
  Finding,
  Incident,
  LastingError,
  Untraced,
} from '../../results/explanation.ts';
import { batteryText } from './battery-text.ts';
import { expectationText } from './expectation-text.ts';
import { incidentText } from './incident-text.ts';
import { hostText, type ReenactmentJson, reenactmentJson } from './reenactment-text.ts';
import { clockTime, figure, timeSpan } from '../../base/format.ts';
import type { Failover } from '../../figures/kinds/failovers.ts';

/** One step in the account of how an error arose and spread. */
export interface Step {
  atS: number;
  node: string;
  text: string;
}

/** What `explain --json` prints. */
export interface ExplainJson {
  atS: number;
  node: string;
  /** Null if what failed is not an error of a clock. */
  errorUs: number | null;
  origin: { node: string; atS: number; cause: Incident['cause'] | 'crash' | 'power' | 'noise' | 'unknown' };
  steps: Step[];
  /** Only if something failed: the expectation that is explained, and the lines that the text begins with. */
  failure?: { expectation: string | null; lines: string[] };
  /** Only for a real-time run, whose answer comes from a re-enactment. */
  reenactment?: ReenactmentJson;
}

const LONGEST_PATH = 8;

const UNTRACED: Record<Exclude<Untraced, 'radio-use'>, string> = {
  'all-warm-up': 'The run ended within its warm-up. Make duration longer, or measure.warmup shorter.',
  'too-little-evidence':
    'After the warm-up no live node was unsynced or cut off. Too few nodes were up, or too little of the run could be judged.',
  'battery-unmeasured':
    'A node on a battery was measured too briefly. Make duration longer or measure.every shorter, or put a node that is down in battery.except.',
  'no-failover': 'No root was lost, so there was no failover to time. Add an event that kills the root.',
  'nothing-to-compare': 'There were no two synced nodes to compare, so there is no error to follow.',
};

export function explainJson({ finding, failure, reenactment }: Explanation): ExplainJson {
  const { node, atNs } = finding;
  const course = finding.kind === 'error' ? finding.course : undefined;
  const origin = course?.incident ?? finding;
  const atS = atNs / 1e9;
  const text = (): string =>
    findingText(finding) +
    (reenactment && finding.kind === 'unaccounted' ? ` ${hostText(reenactment.summary.host)}` : '');
  return {
    atS,
    node,
    errorUs: finding.kind === 'error' ? finding.errorNs / 1000 : null,
    origin: { node: origin.node, atS: origin.atNs / 1e9, cause: causeOf(finding) },
    steps: finding.kind === 'error' && course ? stepsOf(finding, course) : [{ atS, node, text: text() }],
    ...(failure && { failure: { expectation: failure.expectation?.name ?? null, lines: failureLines(failure) } }),
    ...(reenactment && { reenactment: reenactmentJson(reenactment, finding.kind !== 'unaccounted') }),
  };
}

export function explainText(explanation: Explanation): string {
  const { finding, periodNs } = explanation;
  const { atS, origin, steps, failure, reenactment } = explainJson(explanation);
  const period = Math.floor((origin.atS * 1e9) / periodNs) + 1;
  const opening = finding.kind === 'unaccounted' ? 'By' : reenactment ? 'In the re-enactment, at' : 'At';
  const hasOrigin = !['noise', 'power', 'unknown'].includes(origin.cause);
  return [
    ...[reenactment, failure].flatMap((part) => (part ? [...part.lines.flatMap((line) => wrap('', line)), ''] : [])),
    `${opening} ${clockTime(atS)} ${headline(finding)}.`,
    `Cause: ${origin.cause}${hasOrigin ? ` at node ${printable(origin.node)}, in period ${period}` : ''}.`,
    '',
    ...steps.flatMap((step) => wrap(`  ${clockTime(step.atS)}  `, step.text)),
    '',
  ].join('\n');
}

function causeOf(finding: Finding): ExplainJson['origin']['cause'] {
  if (finding.kind === 'error') return finding.course?.incident.cause ?? (finding.isUsual ? 'noise' : 'unknown');
  return (
    { crash: 'crash', failover: 'root-change', untraced: 'unknown', battery: 'power', unaccounted: 'unknown' } as const
  )[finding.kind];
}

function failureLines({ summary, expectation, violation }: Failure): string[] {
  const { complete, measuredS, scenario } = summary;
  const unmet = summary.expectations.filter((each) => !each.met && (complete || each === expectation));
  const lines = unmet.map(
    (each) => `${each.verdict === 'failed' ? 'Failed' : 'Not judged'}: ${printable(expectationText(each, scenario))}.`,
  );
  if (!complete) {
    const why =
      summary.host.time === 'real'
        ? 'Its re-enactment does not crash there, so it was interrupted, its host or network failed, or its protocol crashes only in real time'
        : 'Its replay does not crash there, so it was interrupted or its host failed';
    lines.unshift(`The run was cut short at ${clockTime(measuredS)}. ${why}.`);
  }
  if (violation)
    lines.push(
      `The first broken invariant is ${violation.invariant}, at ${clockTime(violation.atS)}. ${printable(violation.text)}`,
    );
  if (expectation && unmet.length > 1) lines.push(`What follows explains ${printable(expectation.name)}.`);
  return lines;
}

function headline(finding: Finding): string {
  const node = `node ${printable(finding.node)}`;
  switch (finding.kind) {
    case 'error':
      return `${node} ${errorPhrase(finding)}${finding.synced || isStep(finding) ? '' : ', and not synced'}`;
    case 'crash':
      return `${node} crashed`;
    case 'failover':
      return `nodes lost their root, ${printable(finding.failover.oldRoot)}`;
    case 'battery':
      return `the run ended, and ${node} was draining its battery the fastest`;
    case 'untraced':
      return 'the run ended, and what failed is not the error of a clock';
    case 'unaccounted':
      return 'the real run had done something that its re-enactment does not';
  }
}

function findingText(finding: Finding): string {
  switch (finding.kind) {
    case 'error':
      return withoutCause(finding);
    case 'crash':
      return finding.message.replace(/^node/, 'Node');
    case 'failover':
      return failoverText(finding.failover);
    case 'battery':
      return batteryText(finding);
    case 'unaccounted':
      return 'The scenario and its faults do not account for it.';
    case 'untraced':
      if (finding.why !== 'radio-use') return UNTRACED[finding.why];
      return `The radio of node ${printable(finding.node)} used the most power. energy.csv has the duty cycle of each node.`;
  }
}

function failoverText({ oldRoot, newRoot, outcome, waitedPeriods }: Failover): string {
  const end = {
    elected: `until all followed node ${printable(newRoot ?? '')}`,
    returned: 'until it came back',
    died: 'until they died',
    open: 'and still had no agreed root when the run ended',
  }[outcome];
  return `The nodes that lost root ${printable(oldRoot)} waited ${figure(waitedPeriods, 'periods')}, ${end}.`;
}

function isStep({ measure }: ClockError): boolean {
  return measure === 'step' || measure === 'shared-step';
}

function errorPhrase({ node, reference, referenceLeads, errorNs, measure }: ClockError): string {
  const size = timeSpan(Math.abs(errorNs));
  const jump = `had jumped ${errorNs < 0 ? 'back' : 'ahead'} by ${size}`;
  const offset = `was ${size} ${errorNs < 0 ? 'behind' : 'ahead of'}`;
  if (measure === 'step') return jump;
  if (measure === 'shared-step') return `${jump}, with the network's time`;
  if (measure === 'true-time') return `${offset} the external clock`;
  if (node === reference) return referenceLeads ? 'was the root' : 'was first in line to be root';
  return `${offset} ${referenceLeads ? 'root' : 'node'} ${printable(reference)}`;
}

function stepsOf(error: ClockError, { incident, path, reached, clearedNs, watchedNs }: Course): Step[] {
  const { node, atNs, usual } = error;
  const name = printable(node);
  const hops = path.map(printable);
  if (hops.length > LONGEST_PATH) hops.splice(3, hops.length - 6, '…');
  const way = path.length > 1 ? `The error came by way of ${hops.join(' → ')}` : 'The error arose there';
  const alone = path.length > 1 ? '' : ', and reached no other node';
  const extent = reached > 1 ? `, and reached ${counted(reached, 'node')} in all` : alone;
  const range = usual ? `its usual ${rangeText(usual)}` : 'a few ticks of the root';
  const end = clearedNs === null ? `was not yet back within ${range}` : `was back within ${range}`;
  const steps = [
    { atS: incident.atNs / 1e9, node: incident.node, text: incidentText(incident) },
    { atS: atNs / 1e9, node, text: `Node ${name} ${errorPhrase(error)}. ${way}${extent}.` },
  ];
  return clearedNs === undefined
    ? steps
    : [...steps, { atS: (clearedNs ?? watchedNs) / 1e9, node, text: `Node ${name} ${end}.` }];
}

function withoutCause(error: ClockError): string {
  const { node, reference, errorNs, measure, synced, usual, lasting, isUsual, young, recentEvents } = error;
  const events = recentEvents.length > 0 ? ` Events shortly before: ${listed(recentEvents)}.` : '';
  const settling = young ? ' The protocol may still be settling after power-on.' : '';
  if (measure !== 'reference') {
    const what = isStep(error) ? 'jump' : 'error';
    if (isUsual) return `Nothing stands out: the ${what} is no larger than the node's ordinary errors.`;
    return `Nothing that happened in the network accounts for the ${what}.${settling}${events}`;
  }
  if (node === reference) return 'Errors are measured against this node. Leave out --node for the worst one.';
  const blame = settling || ' It was not cut off, so look at the protocol and at how many frames were lost.';
  if (!synced) return `The node had no network time yet, or had lost it.${blame}${events}`;
  if (error.rivalRoot !== undefined && !isUsual) {
    const [rival, root] = [printable(error.rivalRoot), printable(reference)];
    const role = error.rivalRoot === node ? 'was a root itself' : `followed root ${rival}`;
    return `The node ${role}, although it was connected to root ${root}.${blame}${events}`;
  }
  if (lasting && !isUsual) return `${lastingText(lasting)}${events}`;
  if (!usual) return `The node was synced too briefly to tell what error is usual for it.${events}`;
  const range = rangeText(usual);
  const isWithin = Math.abs(errorNs - usual.centreNs) <= usual.rangeNs;
  if (isUsual && isWithin) return `Nothing stands out: the node's usual error is ${range}.`;
  if (isUsual) return `This is a usual peak for a node whose error is mostly ${range}.${settling}${events}`;
  if (isWithin)
    return `The node's error was within its usual ${range}, so its clock is not why the run failed.${events}`;
  return `This is far outside the node's usual ${range}, and nothing in the network accounts for it.${settling}${events}`;
}

function lastingText({ node, parent, offsetNs, rangeNs, delayNs }: LastingError): string {
  const range = rangeText({ centreNs: offsetNs, rangeNs });
  const isDelay = delayNs !== undefined && Math.abs(offsetNs + delayNs) < delayNs / 2;
  const hint = isDelay
    ? `The link's delay is ${timeSpan(delayNs)}, and the protocol may not make up for it.`
    : 'Nothing in the network accounts for it, so look at the protocol.';
  return `Even at its best, node ${printable(node)} is ${range} from node ${printable(parent)}, which is too much for noise. ${hint}`;
}

function rangeText({ centreNs, rangeNs }: NonNullable<ClockError['usual']>): string {
  return `${timeSpan(centreNs - rangeNs)} to ${timeSpan(centreNs + rangeNs)}`;
}

/** To 80 columns, with a figure kept beside its unit. */
function wrap(prefix: string, text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/ (?!(?:[µm]?s|mW|ppm|°C)\b)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < 80) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(`${last === undefined ? prefix : ' '.repeat(prefix.length)}${word}`);
  }
  return lines;
}
