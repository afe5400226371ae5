import type { Scenario } from '../../scenario/schema/scenario.ts';
import { documentOf, inlineScript, OFFLINE_POLICY } from '../charts/document.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { yamlOf } from '../../base/text.ts';

export type Tone = 'good' | 'bad' | 'plain';

export interface Verdict {
  tone: Tone;
  headline: string;
  points: { tone: Tone; text: string }[];
}

interface Page {
  kind: string;
  title: string;
  subtitle: string;
  verdict: Verdict;
  body: Content;
  footer: string;
}

const SIGNS: Record<Tone, string> = { good: '✓', bad: '✗', plain: '•' };
const MAX_POINTS = 20;
const MAX_LIST_ITEMS = 100;

/** What every report has in common. Its script lets the plots be zoomed, read and saved, and they show without it. */
export function reportPage({ kind, title, subtitle, verdict, body, footer }: Page): string {
  const script = inlineScript('plots.js');
  const page = html`<main>
<header><p class="brand">floodlab ${kind}</p><h1>${title}</h1><p class="note">${subtitle}</p></header>
${verdictBlock(verdict)}
${body}
<footer>${footer}</footer>
</main>${script.element}`;
  return documentOf(title, 'report.css', `${OFFLINE_POLICY}; ${script.policy}`, page);
}

export function point(tone: Tone, text: string): Verdict['points'][number] {
  return { tone, text };
}

export function scenarioCard(scenario: Scenario): Html {
  const abridged = (_key: unknown, value: unknown): unknown =>
    Array.isArray(value) && value.length > MAX_LIST_ITEMS
      ? [...value.slice(0, MAX_LIST_ITEMS), `… and ${value.length - MAX_LIST_ITEMS} more`]
      : value;
  const text = yamlOf(JSON.parse(JSON.stringify(scenario, abridged)));
  return html`<details class="card"><summary>The scenario, with its defaults filled in</summary><pre>${text}</pre></details>`;
}

function verdictBlock({ tone, headline, points }: Verdict): Html {
  const more = points.length - MAX_POINTS;
  const shown = more > 0 ? [...points.slice(0, MAX_POINTS), point('plain', `and ${more} more`)] : points;
  const items = shown.map(
    (each) =>
      html`<li class="${each.tone}${each.text.length > 70 && ' wide'}"><span class="sign">${SIGNS[each.tone]}</span>${each.text}</li>`,
  );
  return html`<section class="verdict ${tone}"><h2 class="${tone}">${tone !== 'plain' && html`<span class="sign">${SIGNS[tone]}</span>`}${headline}</h2><ul>${items}</ul></section>`;
}
