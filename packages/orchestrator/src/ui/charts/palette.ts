// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
export const BLUE = '#0072b2';
export const ORANGE = '#e69f00';
export const VERMILION = '#c24f00';
export const PURPLE = '#9b4f96';
const SKY = '#56b4e9';
export const TEAL = '#009e73';
export const INK = '#1c2733';
export const GREY = '#5d6b7a';
export const FAINT = '#e3e8ee';
export const PAPER = '#ffffff';
export const WARMUP = '#f0f3f7';
export const PALE = '#c3ccd6';
export const LINK = '#d3dae2';
export const TREE = '#44566b';
/** From small to large: four blues for errors within a limit, and three warm colours for those beyond it. */
export const HEAT = ['#e1edf7', '#bcd8ee', '#8dbde2', '#5a9fd4', '#f5a142', '#d4502b', '#7d1535'];
const DARK_HEAT = ['#26384d', '#2b4c6e', '#306292', '#3579b8', '#c9741a', '#ff7657', '#ffd0c4'];
/** For a name on each of those. They differ from all other colours, so that the dark ones can be swapped in. */
const [ON_CALM, ON_ALARM] = ['#101820', '#fffefd'];
export const ON_HEAT = HEAT.map((_, level) => (level < 5 ? ON_CALM : ON_ALARM));

const IN_THE_DARK = {
  [BLUE]: '#4aa8e8',
  [VERMILION]: '#ff8a4c',
  [PURPLE]: '#d08fcb',
  [SKY]: '#b0e0fb',
  [TEAL]: '#2cc79b',
  [INK]: '#e4e9ef',
  [GREY]: '#9aa7b5',
  [FAINT]: '#303b48',
  [PAPER]: '#1a222c',
  [WARMUP]: '#232d39',
  [PALE]: '#4b5867',
  [LINK]: '#3c4856',
  [TREE]: '#a9b8c9',
  [ON_CALM]: '#fff',
  [ON_ALARM]: '#111',
  ...Object.fromEntries(HEAT.map((colour, level) => [colour, DARK_HEAT[level]!])),
};

/** Drawings name their light colours, so that a saved one needs no style sheet. This swaps them on a dark screen. */
export function darkStyles(): string {
  const rules = Object.entries(IN_THE_DARK).flatMap(([light, dark]) =>
    ['fill', 'stroke'].map((paint) => `[${paint}="${light}"]{${paint}:${dark}}`),
  );
  return `@media screen and (prefers-color-scheme:dark){${rules.join('')}}`;
}

export type Shape = 'circle' | 'rect' | 'triangle' | 'diamond';

const COLOURS = [BLUE, ORANGE, PURPLE, SKY, TEAL, INK, VERMILION, '#98a2ad'];
const SHAPES: Shape[] = ['circle', 'rect', 'triangle', 'diamond'];

/** How many series one chart can tell apart. */
export const MAX_SERIES = COLOURS.length;

/** Shape and dashes differ too, so that colour alone never names a series. */
export function styleOf(index: number): { colour: string; shape: Shape; dashed: boolean } {
  return {
    colour: COLOURS[index % MAX_SERIES]!,
    shape: SHAPES[index % SHAPES.length]!,
    dashed: index >= SHAPES.length,
  };
}
