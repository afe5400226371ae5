import { InputError } from '../../base/errors.ts';
import { type Override, parseOverride } from '../../scenario/files/overrides.ts';
import { printable, quote } from '../../base/words.ts';

/** One value of one `--vary`. */
export interface AxisValue extends Override {
  text: string;
}

export interface Axis {
  key: string;
  values: AxisValue[];
}

export function parseAxes(texts: readonly string[]): Axis[] {
  return checkAxes(texts.map(parseAxis));
}

export function checkAxes(axes: Axis[]): Axis[] {
  for (const [index, { key }] of axes.entries()) {
    if (key === 'seed') throw new InputError('--vary seed: use --seeds for how many, and --seed for the first');
    const later = axes.slice(index + 1).find((other) => `${key}.`.startsWith(`${other.key}.`));
    if (later) throw new InputError(`--vary ${printable(later.key)} would overwrite --vary ${printable(key)}`);
  }
  return axes;
}

/** The last axis changes fastest. */
export function combinations(axes: readonly Axis[]): AxisValue[][] {
  return axes.reduce<AxisValue[][]>(
    (earlier, { values }) => earlier.flatMap((start) => values.map((value) => [...start, value])),
    [[]],
  );
}

function parseAxis(text: string): Axis {
  const [, key, list] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
  if (!key || list === undefined) {
    throw new InputError(`--vary ${quote(text)}: expected KEY=A,B,C, such as links.loss=0%,10%,20%`);
  }
  const values = splitValues(list).map((value) => value.trim());
  if (values.includes('')) throw new InputError(`--vary ${quote(text)}: a value is empty`);
  return { key, values: values.map((value) => ({ ...parseOverride(`${key}=${value}`, '--vary'), text: value })) };
}

/** Splits at the commas outside brackets and quotes. As in YAML, a quote counts only where a value starts. */
function splitValues(list: string): string[] {
  const values = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/(?<=(?:^|[,:[{])\s*)(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*')|./gs)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (token === ',' && depth === 0) values.push('');
    else values[values.length - 1] += token;
  }
  return values;
}
