// Notices a column that is passed over although it tells several loggers apart. Read as one, they make a saw-tooth.
import { hasWord } from '../table/columns.ts';
import { namesPartOfTime } from '../table/time-parts.ts';
import { isTemperature } from './columns.ts';

export interface Reading {
  node: string;
  seconds: number;
  celsius: number | undefined;
}

export interface Split {
  heading: string;
  values: string[];
  /** Otherwise the rows may well be one series. */
  isCertain: boolean;
}

interface Candidate {
  column: number;
  heading: string;
  numbers: Map<string, number>;
  /** For each row, the number of its value. */
  ofRow: number[];
}

const SOURCE =
  /^(?:\p{L}{0,6}eui|id|uid|uuid|station|sensor|device|logger|probe|serial|sn|mac|addr|address|name|entity|host|topic|tag|series|channel|location|site|room|node|mote)$/u;
/** These repeat their values, or follow the temperature, in a file of one logger. */
const MEASURED =
  /^(?:rh|hum\p{L}*|pressure|batt?|battery|volts?|voltage|raw|adc|rssi|snr|lqi|lux|dew|seq\p{L}*|count|counter|record|packet|weekday|doy)$/u;
/** More values than a network has nodes. */
const MOST_SERIES = 10_000;

/** Is given each row, and keeps only the columns that could name a logger. */
export class PassedOver {
  private candidates: Candidate[];

  constructor(header: string[], used: (number | undefined)[]) {
    this.candidates = header.flatMap((heading, column) => {
      const isOther = hasWord(heading, MEASURED) || heading.includes('%') || namesPartOfTime(heading);
      if (used.includes(column) || ((isOther || isTemperature(heading)) && !namesSource(heading))) return [];
      return { column, heading, numbers: new Map<string, number>(), ofRow: [] };
    });
  }

  add(cells: string[]): void {
    this.candidates = this.candidates.filter(({ column, heading, numbers, ofRow }) => {
      const cell = cells[column] ?? '';
      if (!numbers.has(cell)) {
        if (numbers.size === MOST_SERIES || (/^-?\d*[.,]\d+\D*$/.test(cell) && !mayName(heading))) return false;
        numbers.set(cell, numbers.size);
      }
      return ofRow.push(numbers.get(cell)!);
    });
  }

  /** The likeliest column that splits the rows that were added. */
  split(readings: Reading[]): Split | undefined {
    const rank = ({ isCertain, heading }: Split): number => 2 * Number(isCertain) + Number(namesSource(heading));
    return this.candidates.flatMap((each) => splitBy(each, readings) ?? []).sort((a, b) => rank(b) - rank(a))[0];
  }
}

function namesSource(heading: string): boolean {
  return hasWord(heading, SOURCE) && !hasWord(heading, MEASURED) && !/[°º℃℉]/.test(heading);
}

/** A depth or a height tells probes apart, although it has decimals. */
function mayName(heading: string): boolean {
  return namesSource(heading) || hasWord(heading, /^(?:depth|height|level|lat|latitude|lon|longitude)$/);
}

function splitBy({ heading, numbers, ofRow }: Candidate, readings: Reading[]): Split | undefined {
  if (numbers.size < 2) return undefined;
  const [whole, apart] = [stepsOf(readings, () => 0), stepsOf(readings, (row) => ofRow[row]!)];
  // A row's own number repeats nowhere, and a node's serial number splits nothing.
  if (apart.series === whole.series || apart.gaps.length === 0) return undefined;
  const values = [...numbers.keys()];
  const isNamed = namesSource(heading);
  const recurs = apart.gaps.length >= apart.series;
  if (!whole.isOrdered)
    return apart.isOrdered && (recurs || isNamed) ? { heading, values, isCertain: true } : undefined;
  const isSawTooth = apart.returns > 0 && apart.meanStep < whole.meanStep / 2;
  const takesTurns = recurs && apart.returns >= 0.8 * apart.gaps.length && isSteady(apart.gaps);
  if (isSawTooth && (isNamed || takesTurns)) return { heading, values, isCertain: true };
  const isLabel = recurs && !numbers.has('') && (values.length <= 4 || values.every((value) => /\p{L}/u.test(value)));
  return (isNamed && recurs) || takesTurns || (isSawTooth && isLabel)
    ? { heading, values, isCertain: false }
    : undefined;
}

interface Steps {
  series: number;
  /** In seconds, from each reading to the next of its series. */
  gaps: number[];
  /** The mean change of temperature over those gaps. */
  meanStep: number;
  /** How often a series goes on after another of the node's came between. */
  returns: number;
  isOrdered: boolean;
}

function stepsOf(readings: Reading[], seriesOf: (row: number) => number): Steps {
  const nodes = new Map<string, { latest: number; last: Map<number, Reading> }>();
  const gaps: number[] = [];
  let [series, change, returns, clashes] = [0, 0, 0, false];
  for (const [row, reading] of readings.entries()) {
    if (reading.celsius === undefined) continue;
    const key = seriesOf(row);
    const node = nodes.get(reading.node) ?? { latest: key, last: new Map<number, Reading>() };
    nodes.set(reading.node, node);
    const last = node.last.get(key);
    if (last) {
      gaps.push(reading.seconds - last.seconds);
      change += Math.abs(reading.celsius - last.celsius!);
      clashes ||= reading.seconds === last.seconds && reading.celsius !== last.celsius;
      if (node.latest !== key) returns++;
    } else series++;
    node.last.set(key, reading);
    node.latest = key;
  }
  const turnsBack = gaps.some((gap) => gap > 0) && gaps.some((gap) => gap < 0);
  return { series, gaps, meanStep: change / gaps.length, returns, isOrdered: !clashes && !turnsBack };
}

/** Loggers report at fixed intervals, and lose a reading now and then. */
function isSteady(gaps: number[]): boolean {
  const median = Float64Array.from(gaps).sort()[gaps.length >> 1]!;
  return gaps.filter((gap) => Math.abs(gap - median) <= Math.abs(median) / 5).length >= 0.7 * gaps.length;
}
