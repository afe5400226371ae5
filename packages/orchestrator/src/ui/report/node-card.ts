// Each node's own error: the curve of a chosen one, and the worst of each.
import { figure } from '../../base/format.ts';
import { larger } from '../../base/numbers.ts';
import { parseDuration } from '../../base/units.ts';
import type { NodeErrorsFile } from '../../figures/by-node/node-errors.ts';
import type { SavedSummary } from '../../results/summary.ts';
import { DEFAULT_CONVERGED_BELOW } from '../../settings/settings.ts';
import { card } from '../charts/blocks.ts';
import { type Content, html } from '../charts/html.ts';
import { shortenedWithin } from '../charts/labels.ts';
import { limitGuides, type Reference, referenceOf } from '../charts/limits.ts';
import { nodeChart, type NodeCurves } from '../charts/node-chart.ts';
import type { RunData } from './read-run.ts';

// Together they keep the curves to about 0.4 MB, at 32 values or more for each.
const MAX_VALUES = 64_000;
const MAX_NODES = 2000;

export function referenceIn({ expectations, scenario }: SavedSummary): Reference {
  // A log has no such key, and gets its default.
  const { convergedBelow } = { convergedBelow: DEFAULT_CONVERGED_BELOW, ...scenario.measure };
  return referenceOf(expectations, parseDuration(convergedBelow) / 1000);
}

/** Each node's greatest error from `fromS` on, which is the start of the stretch that has the warm-up's end. */
export function worstByNode(file: NodeErrorsFile, warmupS: number): { fromS: number; worstUs: (number | null)[] } {
  const { everyS, triggersPerValue, nodes } = file;
  const first = Math.floor(Math.max(0, Math.ceil(warmupS / everyS) - 1) / triggersPerValue);
  const worstUs = nodes.map(({ errorsUs }) => errorsUs.slice(first).reduce(larger, null));
  return { fromS: everyS * (1 + first * triggersPerValue), worstUs };
}

export function nodeCard({ nodeErrors, endS, warmupS }: RunData, summary: SavedSummary): Content {
  if (!nodeErrors?.nodes.some(({ errorsUs }) => errorsUs.some((us) => us !== null))) return false;
  const { nodes, everyS, triggersPerValue } = nodeErrors;
  const { worstUs } = worstByNode(nodeErrors, warmupS);
  const ranked = [...nodes.keys()].sort((a, b) => (worstUs[b] ?? -1) - (worstUs[a] ?? -1)).slice(0, MAX_NODES);
  const columns = nodes[0]!.errorsUs.length;
  const merged = Math.ceil(columns / Math.floor(MAX_VALUES / ranked.length));
  const starts = Array.from({ length: Math.ceil(columns / merged) }, (_, index) => index * merged);
  const curveOf = (node: number): (number | null)[] =>
    starts.map((start) => {
      const us = nodes[node]!.errorsUs.slice(start, start + merged).reduce(larger, null);
      return us && Number(us.toPrecision(3));
    });
  const triggers = merged * triggersPerValue;
  const { key } = referenceIn(summary);
  const limits = summary.expectations.filter(({ name }) => `expect.${name}` === key);
  const curves: NodeCurves = {
    errorsUs: Object.fromEntries(ranked.map((node) => [node, curveOf(node)])),
    timesS: starts.map((start) => Math.min(endS, everyS * (start * triggersPerValue + (triggers + 1) / 2))),
    endS,
    warmupS,
    guides: limitGuides(limits, warmupS, endS),
  };
  const options = ranked
    .toSorted((a, b) => a - b)
    .map(
      (node) =>
        html`<option value="${node}"${node === ranked[0] && ' selected'}>${shortenedWithin(nodes[node]!.name, 40)}</option>`,
    );
  const note = [
    'Its absolute error to the root that it follows. The worst node after warm-up is shown first.',
    triggers > 1 && ` Each value is the greatest of ${figure(triggers)} triggers.`,
    ranked.length < nodes.length && ` These are the worst ${figure(ranked.length)} nodes: node-errors.json has all.`,
    html`<span class="hint"> Choose another here${summary.host && ', or click it in the topology'}.</span>`,
  ];
  const body = html`<label class="choice">Node <select id="node-choice" autocomplete="off" disabled>${options}</select></label><div id="node-curve" data-curves="${JSON.stringify(curves)}">${nodeChart(curves, ranked[0]!)}</div>`;
  return card('Error of one node', note, body);
}
