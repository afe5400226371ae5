import { figure } from '../../base/format.ts';
import { printable } from '../../base/words.ts';
import { legend } from './blocks.ts';
import { sample } from './chart.ts';
import { heatKeys, levelOf, thresholdsOf } from './heat.ts';
import { type Html, html } from './html.ts';
import { shortened, shortenedWithin, widthOf } from './labels.ts';
import type { Edge, Layout, Position } from './layout.ts';
import { FAINT, GREY, INK, LINK, HEAT, ON_HEAT, PAPER, TREE, VERMILION } from './palette.ts';

export interface NodeView {
  name: string;
  state: string;
  isRoot: boolean;
  parent: number | null;
  hop: number | null;
  /** To its root. */
  errorUs: number | null;
}

/** More links could not be told apart, and would make the file large. */
export const MAX_DRAWN_LINKS = 8000;
const MAX_NAMED_NODES = 100;
/** With more, long names are cut, since they would be most of the file. */
const MAX_FULL_NAMES = 2000;
/** For names on a node, whose fill is the same on a dark screen. */
const ON_LIGHT = '#111';

/** How a node looks unless it is up, and has a hop and an error. */
const LOOKS = {
  root: { fill: '#a9e2c8', stroke: INK, dashes: 'none' },
  'no root yet': { fill: '#fff', stroke: GREY, dashes: 'none' },
  'not measured': { fill: '#fff', stroke: GREY, dashes: '1 2' },
  paused: { fill: '#fff3cf', stroke: INK, dashes: '3 2' },
  dead: { fill: FAINT, stroke: VERMILION, dashes: 'none' },
};
type Look = keyof typeof LOOKS;

/** The links, the flood tree over them, and the nodes coloured by their error against a limit. Each node's element has `data-node`. */
export function topology(
  layout: Layout,
  nodes: NodeView[],
  limitUs: number,
  cut: Edge[] = [],
  selected = new Set<number>(),
): Html {
  const { width, height, radius, positions, edges } = layout;
  const thresholds = thresholdsOf(limitUs);
  const cutLinks = new Set(cut.map(String));
  const isCut = (...link: Edge): boolean => cutLinks.has(String(link));
  const tree = nodes.flatMap((node, index): Edge[] =>
    node.parent === null || (lookOf(node) ?? 'not measured') !== 'not measured' || isCut(node.parent, index)
      ? []
      : [[node.parent, index]],
  );
  const lines = (some: Edge[]): string =>
    some.map(([a, b]) => `M${pair(positions[a]!)}L${pair(positions[b]!)}`).join('');
  const heads = radius < 4 ? [] : tree.map(([a, b]) => arrowhead(positions[a]!, positions[b]!, radius));
  const drawn = edges.length <= MAX_DRAWN_LINKS;
  const keys: [Html, string][] = [...heatKeys(thresholds), [sample({ colour: TREE }), 'flood tree']];
  if (drawn) keys.push([sample({ colour: LINK }), 'link']);
  if (cut.length > 0) keys.push([sample({ colour: VERMILION, dashed: true }), 'cut link']);
  const looks = (Object.keys(LOOKS) as Look[]).filter((look) => nodes.some((node) => lookOf(node) === look));
  return html`${legend([...looks.map((look): [Html, string] => [symbol(look, { x: 12, y: 7 }, 5), look]), ...keys])}
<svg class="topology" role="img" aria-label="The topology and the flood tree" viewBox="0 0 ${width} ${height}" font-size="12" text-anchor="middle">
<path d="${drawn && lines(edges)}" stroke="${LINK}" stroke-width="${edges.length > 500 ? 0.5 : 1.2}"/>
<path d="${lines(cut.filter(([a, b]) => a < b || !isCut(b, a)))}" stroke="${VERMILION}" stroke-width="${cut.length > 50 ? 0.7 : 2.5}" stroke-dasharray="5 4"/>
<path d="${lines(tree)}" stroke="${TREE}" stroke-width="${Math.min(1.8, radius / 4).toFixed(1)}"/>
<path d="${heads.join('')}" fill="${TREE}"/>
${[...selected].map((index) => html`<circle class="chosen" ${centre(positions[index]!)} r="${(1.2 * radius + 6).toFixed(1)}"/>`)}
<g stroke="${GREY}" stroke-width="${Math.min(1, radius / 8).toFixed(1)}">${inDrawingOrder(nodes).map((index) => drawNode(nodes[index]!, index, layout, thresholds))}</g>${namesBeside(layout, nodes)}</svg>`;
}

function lookOf({ state, isRoot, hop, errorUs }: NodeView): Look | undefined {
  if (state === 'dead' || state === 'paused') return state;
  if (isRoot) return 'root';
  if (hop === null) return 'no root yet';
  return errorUs === null ? 'not measured' : undefined;
}

/** Roots come last, to lie on top. */
function inDrawingOrder(nodes: NodeView[]): number[] {
  return [...nodes.keys()].sort((a, b) => Number(nodes[a]!.isRoot) - Number(nodes[b]!.isRoot));
}

function drawNode(node: NodeView, index: number, { positions, radius }: Layout, thresholds: number[]): Html {
  const [position, look] = [positions[index]!, lookOf(node)];
  const errorUs = node.errorUs === null ? null : Math.abs(node.errorUs);
  const level = levelOf(errorUs ?? 0, thresholds);
  const body = look
    ? symbol(look, position, look === 'root' ? Math.max(radius, 7) : radius)
    : html`<circle ${centre(position)} r="${radius.toFixed(1)}" fill="${HEAT[level]}"/>`;
  const name =
    fitsInside(node, radius) &&
    html`<text x="${position.x.toFixed(1)}" y="${(position.y + 4).toFixed(1)}" fill="${look ? ON_LIGHT : ON_HEAT[level]}" stroke="none">${node.name}</text>`;
  const title = positions.length > MAX_FULL_NAMES ? shortenedWithin(node.name, 24) : printable(node.name);
  return html`<g data-node="${index}"><title>${title}: ${look ?? `hop ${node.hop}, ${figure(errorUs, 'µs')}`}</title>${body}${name}</g>`;
}

function symbol(look: Look, position: Position, radius: number): Html {
  const { fill, stroke, dashes } = LOOKS[look];
  const style = html`fill="${fill}" stroke="${stroke}" stroke-width="${Math.min(1.5, radius / 3).toFixed(1)}" stroke-dasharray="${dashes}"`;
  const [side, arm] = [(2 * radius).toFixed(1), (1.4 * radius).toFixed(1)];
  if (look === 'root')
    return html`<path d="M${pair({ x: position.x - radius, y: position.y - radius })}h${side}v${side}h-${side}z" ${style}/>`;
  const cross = `M${pair({ x: position.x - 0.7 * radius, y: position.y - 0.7 * radius })}l${arm} ${arm}m0 -${arm}l-${arm} ${arm}`;
  return html`<circle ${centre(position)} r="${radius.toFixed(1)}" ${style}/>${look === 'dead' && html`<path d="${cross}" ${style}/>`}`;
}

function fitsInside({ name, state }: NodeView, radius: number): boolean {
  return state !== 'dead' && radius >= 8 && widthOf(name) <= 2 * radius - 1;
}

/** Puts each name under or above its node. A name may not cover another, and only a root's may cover a node. */
function namesBeside({ positions, radius, width }: Layout, nodes: NodeView[]): Html[] {
  const few = nodes.length <= MAX_NAMED_NODES;
  const taken: (Position & { half: number })[] = [];
  const wanted = inDrawingOrder(nodes).filter(
    (index) => (few || nodes[index]!.isRoot) && !fitsInside(nodes[index]!, radius),
  );
  return wanted
    .reverse()
    .slice(0, MAX_NAMED_NODES)
    .flatMap((index) => {
      const { name, isRoot } = nodes[index]!;
      const text = shortened(name, 16);
      const half = widthOf(text) / 2;
      const x = Math.min(Math.max(positions[index]!.x, half), width - half);
      const near = (other: Position, y: number, across: number, up: number): boolean =>
        Math.abs(other.x - x) < half + across && Math.abs(other.y - y) < up;
      const y = [1, -1]
        .map((side) => positions[index]!.y + side * (Math.max(radius, 7) + 10))
        .find(
          (each) =>
            !taken.some((other) => near(other, each, other.half + 2, 15)) &&
            (isRoot || !positions.some((position) => near(position, each, radius, radius + 7))),
        );
      if (y === undefined) return [];
      taken.push({ x, y, half });
      return html`<text fill="${INK}" stroke="${PAPER}" stroke-width="3" stroke-linejoin="round" paint-order="stroke" x="${x.toFixed(1)}" y="${(y + 4).toFixed(1)}">${text}</text>`;
    });
}

/** Its tip touches the rim of the node at `to`. */
function arrowhead(from: Position, to: Position, radius: number): string {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const size = Math.min(7, 0.9 * radius);
  const back = (start: Position, length: number, turn = 0): Position => ({
    x: start.x - length * Math.cos(angle + turn),
    y: start.y - length * Math.sin(angle + turn),
  });
  const tip = back(to, radius);
  return `M${pair(tip)}L${pair(back(tip, size, 0.5))}L${pair(back(tip, size, -0.5))}z`;
}

function pair({ x, y }: Position): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

function centre({ x, y }: Position): Html {
  return html`cx="${x.toFixed(1)}" cy="${y.toFixed(1)}"`;
}
