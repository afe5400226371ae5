import { facts, momentList, nothing, rootsTile, tiles } from '../../charts/blocks.ts';
import { html } from '../../charts/html.ts';
import { type Layout, layOut } from '../../charts/layout.ts';
import { limitGuides, referenceText } from '../../charts/limits.ts';
import { errorChart } from '../../charts/time-chart.ts';
import { topology } from '../../charts/topology.ts';
import { servePlots } from '../../report/browser/pointer.ts';
import { refreshPlots } from '../../report/browser/views.ts';
import type { LiveNetwork, LiveState } from '../api.ts';
import { call } from './io.ts';
import { Controls } from './controls.ts';
import { element, show } from './io.ts';
import { nodeFacts, paceText } from './words.ts';
import { clockTime, figure } from '../../../base/format.ts';

const POLL_MS = 400;
/** Making the state costs the run time in proportion to its nodes, so a large one is asked less often. */
const POLL_MS_PER_NODE = 0.3;

const network = await call<LiveNetwork>('network');
let layout = layoutOf(network);
let laidOut = 'null';
let latest: LiveState | undefined;
let charted = '';
const controls = new Controls(
  network.nodes.map(({ name }) => name),
  () => latest && showTopology(latest),
);
if (network.speed === null) element<HTMLInputElement>('speed').placeholder = 'such as 20, or max';
for (const [event, allowed] of Object.entries(network.allows)) element(`allows-${event}`).hidden = !allowed;
show('colours', `Each has the colour of its error to its root. ${referenceText(network.reference)}`);
servePlots();

for (;;) {
  const state = await call<LiveState>('state').catch(() => undefined);
  document.body.classList.toggle('over', !state);
  element<HTMLFieldSetElement>('controls').disabled = !state?.started;
  if (!state) break;
  showState((latest = state));
  await new Promise((resolve) => setTimeout(resolve, POLL_MS + POLL_MS_PER_NODE * state.nodes.length));
}
show(
  'status',
  `The run has ended, or is out of reach. This is the last that was seen. The results are in ${network.folder}.`,
);

function showState(state: LiveState): void {
  const { speed, folder } = network;
  const pace = `${speed === null ? 'in virtual time, ' : ''}${paceText(state.speed)}`;
  controls.present = {
    roots: state.roots,
    dead: state.nodes.flatMap((node) => (node.state === 'dead' ? node.name : [])),
  };
  controls.paused = state.paused;
  show('hold', state.paused ? 'Continue the run' : 'Pause the run');
  const doing = state.paused ? 'Paused' : `Running ${pace}`;
  show('status', `${state.started ? doing : 'Starting the nodes'} · results in ${folder}`);
  showFigures(state);
  showTopology(state);
  showErrors(state);
  const warnings = state.warnings.map((warning) => html`<p class="flag">${warning}</p>`);
  show('warnings', warnings);
  show('moments', state.moments.length > 0 ? momentList(state.moments.toReversed()) : 'None yet.');
}

function showFigures({ timeS, roots, nodes, globalErrorUs, localErrorUs }: LiveState): void {
  const down = ['dead', 'paused'].map(
    (state) => `${figure(nodes.filter((node) => node.state === state).length)} ${state}`,
  );
  const synced = nodes.filter((node) => node.synced).length;
  show(
    'figures',
    tiles([
      { label: 'True time', value: clockTime(timeS), note: `of ${clockTime(network.durationS)}` },
      rootsTile(roots),
      { label: 'Global error', value: figure(globalErrorUs, 'µs'), note: 'at the last trigger' },
      { label: 'Local error', value: figure(localErrorUs, 'µs'), note: 'at the last trigger' },
      { label: 'Synced', value: `${figure(synced)} of ${figure(nodes.length)}`, note: down.join(', ') },
    ]),
  );
}

function layoutOf({ nodes, links }: Pick<LiveNetwork, 'nodes' | 'links'>): Layout {
  return layOut(nodes, links, element('topology').clientWidth || 840, 480);
}

function showTopology({ nodes, cut, layout: present }: LiveState): void {
  const key = JSON.stringify(present);
  if (present && key !== laidOut) [layout, laidOut] = [layoutOf(present), key];
  const views = nodes.map((node) => ({ ...node, isRoot: node.root === node.name }));
  const selected = controls.selected();
  const last = nodes[[...selected].at(-1) ?? -1];
  show('topology', topology(layout, views, network.reference.us, cut, selected));
  show(
    'node',
    last
      ? facts(nodeFacts(last, nodes))
      : html`<p class="note">Click a node for its parent, hop, error and frames.</p>`,
  );
}

function showErrors({ timeS, history, moments }: LiveState): void {
  // The axis grows in steps, so that the plot holds still between them.
  const endS = Math.min(network.durationS, 120 * 1.5 ** Math.ceil(Math.log(Math.max(1, timeS / 110)) / Math.log(1.5)));
  const key = JSON.stringify([endS, history, moments]);
  if (key === charted) return;
  charted = key;
  const frame = { width: element('errors').clientWidth || 840, height: 190, endS, warmupS: network.warmupS, moments };
  // From the start, so that a limit shows before the warm-up is over.
  const guides = limitGuides(network.limits, 0, endS);
  const measured = history.globalErrorUs.some(([, us]) => us !== null);
  show(
    'errors',
    measured
      ? errorChart(frame, history.globalErrorUs, history.localErrorUs, guides)
      : nothing('Waiting for two nodes to be synced, which takes two or three periods.'),
  );
  refreshPlots();
}
