import { formatDuration, parseDuration, parsePpm, parseProbability, parseNumber } from '../../base/units.ts';
import { printable } from '../../base/words.ts';
import { type Axis, comparingAxis, extent } from '../charts/axes.ts';

/** The values of a sweep's key as positions on an axis. */
export interface Scale {
  axis: Axis;
  positions: Map<string, number>;
}

type QuantityParser = (texts: string[]) => { unit: string; numbers: number[] };

/** Plain numbers come first, since 0 and 0.1 are also probabilities. Each throws on text of another kind. */
const PARSERS: QuantityParser[] = [
  (texts) => ({ unit: '', numbers: texts.map(parseNumber) }),
  (texts) => ({ unit: '%', numbers: texts.map((text) => 100 * parseProbability(text)) }),
  (texts) => ({ unit: 'ppm', numbers: texts.map(parsePpm) }),
  (texts) => {
    const all = texts.map(parseDuration);
    // The unit of the least, so that no value is a small fraction.
    const [leastNs] = extent([...all.filter((ns) => ns > 0), parseDuration('1d')]);
    const unit = formatDuration(leastNs).replace(/^[\d.]+/, '');
    return {
      unit: { us: 'µs', m: 'min' }[unit] ?? unit,
      numbers: all.map((ns) => ns / parseDuration(`1${unit}`)),
    };
  },
];

/** Undefined unless the values are two or more different quantities of one kind. */
export function scaleOf(key: string, values: string[]): Scale | undefined {
  const texts = [...new Set(values)];
  const { unit, numbers = [] } = PARSERS.map((read) => tryParse(read, texts)).find(Boolean) ?? {};
  if (numbers.length < 2 || new Set(numbers).size < texts.length) return undefined;
  const title = `${printable(key)}${unit && ` (${unit})`}`;
  const axis = comparingAxis(title, numbers, [], { ticks: 8, whole: numbers.every(Number.isInteger) });
  return { axis, positions: new Map(texts.map((text, index) => [text, numbers[index]!])) };
}

function tryParse(read: QuantityParser, texts: string[]): ReturnType<QuantityParser> | undefined {
  try {
    return read(texts);
  } catch {
    return undefined;
  }
}
