import { documentOf, OFFLINE_POLICY } from '../charts/document.ts';
import { type Html, html } from '../charts/html.ts';

export const LIVE_POLICY = `${OFFLINE_POLICY}; script-src 'self'; connect-src 'self'`;

/** The frame of the live page. browser/main.ts fills it in. */
export function livePage(title: string, token: string): string {
  const body = html`<main>
<header><p class="brand">floodlab live</p><h1>${title}</h1><p class="note" id="status">Connecting…</p></header>
<div id="figures"></div>
<div class="stage">
  <section class="card"><h2>Error over time</h2><p class="note">The largest difference between the clocks of synced nodes at each trigger.</p><div id="errors"></div></section>
  <section class="card"><h2>Topology and flood tree</h2><p class="note">Click nodes to select them. <span id="colours"></span></p><div id="topology"></div></section>
</div>
<div class="side">
  <section class="card"><h2>Selected node</h2><div id="node"></div></section>
  <section class="card"><p id="answer" role="status">What you do here is saved in replay.yaml.</p>${controls()}</section>
  <section class="card"><h2>Faults and root changes</h2><div id="warnings"></div><div id="moments" class="long-list"></div></section>
</div>
</main>
<script type="module" src="/live.js?token=${token}"></script>`;
  return documentOf(title, 'live-page.css', LIVE_POLICY, body);
}

function controls(): Html {
  const button = (action: string, label: string): Html =>
    html`<button type="button" data-action="${action}">${label}</button>`;
  const field = (id: string, label: string, example: string): Html =>
    html`<label>${label}<input id="${id}" placeholder="${example}" autocomplete="off" spellcheck="false"></label>`;
  return html`<fieldset id="controls" disabled>
<h2>Network</h2>
<div class="row"><button type="button" id="hold" data-action="hold">Pause the run</button></div>
<div class="row">${button('killRoot', 'Kill the root')}${button('restartAll', 'Restart the dead')}${button('heal', 'Heal')}</div>
<div class="row">${field('speed', 'Speed, in times real time', 'such as 20')}${button('speed', 'Set speed')}</div>
<h2>Selected nodes</h2>
<div class="row">${field('nodes', 'Names or ranges', 'such as 3, 12-24')}${button('clear', 'Clear')}</div>
<div class="row">${button('kill', 'Kill')}${button('restart', 'Restart')}${button('partition', 'Partition')}</div>
<div class="row"><label>Pause for<input id="for" value="2m" autocomplete="off"></label>${button('pause', 'Pause')}</div>
<div class="row" id="allows-noise" hidden>${field('noise', 'Noise', '-60dBm')}<label>for<input id="noiseFor" value="1m" autocomplete="off"></label>${button('noise', 'Jam')}</div>
<div class="row" id="allows-move" hidden>${field('to', 'To x, y in metres', '30, 40')}<label>over<input id="over" value="1m" autocomplete="off"></label>${button('move', 'Move')}</div>
<h2>Links</h2>
<div class="row">${field('loss', 'Loss', '30%')}${field('delay', 'Delay', '50us')}${field('jitter', 'Jitter', '1us')}</div>
<div class="row">${button('between', 'Set between the two')}${button('allLinks', 'Set all links')}</div>
<div class="row" id="allows-connect" hidden>${button('connect', 'Connect the two')}</div>
</fieldset>`;
}
