// The header of a testbed's log, and the cells under it.
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { columnsWhere, isCalled, onlyColumn, wordsOf } from '../table/columns.ts';
import type { TableFormat } from '../table/table.ts';

export interface Columns {
  trigger: number;
  node: number;
  time: number;
  root: number | undefined;
  hop: number | undefined;
  synced: number | undefined;
  /** The time's unit is 10 to this power in ns. */
  power: number;
  /** In a probes.csv, the trigger is named by its true time in ns. */
  isProbes: boolean;
}

const HEADINGS = {
  trigger: /^trigger(?: (?:id|no|nr|number))?$/,
  node: /^(?:node|mote)(?: ?(?:id|name))?$/,
  time: /^(?:time(?: ?stamp)?|logical)(?: |$)/,
  root: /^root(?: ?id)?$/,
  hop: /^hops?(?: count)?$/,
  synced: /^(?:is )?sync(?:ed|hroni[sz]ed)?$/,
};
const POWERS: [RegExp, number][] = [
  [/^(?:ns|(?:n|nano)sec(?:ond)?s?)$/, 0],
  [/^(?:[uμ]s|(?:[uμ]|micro)sec(?:ond)?s?)$/, 3],
  [/^(?:ms|(?:m|milli)sec(?:ond)?s?)$/, 6],
  [/^(?:s|sec(?:ond)?s?)$/, 9],
];
const DECIMAL = /^([+−-]?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?(?:e([+-]?\d{1,2}))?$/i;
/** Any 64-bit count of µs fits. */
const MAX_DIGITS = 24;

export const LOG_TABLE: TableFormat = {
  headerScore: (cells) =>
    Number([HEADINGS.node, HEADINGS.time].every((name) => cells.some((cell) => isCalled(cell, name)))),
  missingHeader:
    'found no header that names a node and a time, with readings under it. Start the table with a line such as trigger,node,time_us',
};

export function columnsOf(header: string[]): Columns {
  const called = (name: RegExp): number[] => columnsWhere(header, (heading) => isCalled(heading, name));
  const find = (name: keyof typeof HEADINGS, among = called(HEADINGS[name])): number | undefined =>
    onlyColumn(header, among, { name });
  const [trueTime, logical] = [called(/^time ns$/)[0], called(/^logical ns$/)[0]];
  const isProbes = find('trigger') === undefined && trueTime !== undefined && logical !== undefined;
  const trigger = isProbes ? trueTime : find('trigger');
  if (trigger === undefined)
    throw new InputError('there is no column "trigger", whose number says which readings were taken at one instant');
  const times = called(HEADINGS.time);
  const [time, other] = isProbes ? [logical] : times.filter((column) => powerOf(header[column]!) !== undefined);
  if (time === undefined)
    throw new InputError(`${quote(header[times[0]!]!)} needs the unit ns, us, ms or s, as in time_us or time (ns)`);
  if (other !== undefined)
    throw new InputError(
      `${quote(header[time]!)} or ${quote(header[other]!)} could be the node's time. Rename the other`,
    );
  const optional = { root: find('root'), hop: find('hop'), synced: find('synced') };
  return { trigger, node: find('node')!, time, ...optional, power: powerOf(header[time]!)!, isProbes };
}

function powerOf(heading: string): number | undefined {
  // "time (µS)" splits at its capital, and must not be taken for seconds.
  const unit = wordsOf(heading).join(' ').replace(HEADINGS.time, '').replace(/^in /, '').replaceAll(' ', '');
  return POWERS.find(([spelling]) => spelling.test(unit))?.[1];
}

/** The cell times 10 to the power, to the nearest whole number. It never passes through a double. */
export function scaled(cell: string, power: number, what: string): bigint {
  const [, sign, whole, fraction = '', exponent] = DECIMAL.exec(cell) ?? [];
  if (whole === undefined)
    throw new InputError(
      `the ${what} ${quote(cell)} is not a plain number. Write it without a unit or thousands marks`,
    );
  const shift = Number(exponent ?? 0) - fraction.length;
  if (shift > 0) {
    const advice = 'as when a spreadsheet saves a long number. Use the log as it was written, with every digit';
    throw new InputError(`the ${what} ${quote(cell)} may have lost its last digits, ${advice}`);
  }
  if (whole.length + Number(exponent ?? 0) + power > MAX_DIGITS)
    throw new InputError(`the ${what} ${quote(cell)} is too large`);
  const [digits, scale] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift + power))];
  const size = shift + power >= 0 ? digits * scale : (digits + scale / 2n) / scale;
  return sign === '' || sign === '+' ? size : -size;
}

export function wholeNumber(cell: string, what: string): bigint {
  // R writes 100000 as 1e+05.
  if (/^\d(?:\.\d+)?e\+?0?\d$/i.test(cell) && Number.isInteger(Number(cell))) return BigInt(Number(cell));
  // pandas writes 3.0 in a column that has gaps.
  if (!/^\+?\d+(?:[.,]0{1,2})?$/.test(cell)) throw new InputError(`the ${what} ${quote(cell)} is not a whole number`);
  return scaled(cell, 0, what);
}

export function isBlank(cell: string): boolean {
  return /^(?:|-|n\/?a|nan|null|none)$/i.test(cell);
}

export function isYes(cell: string): boolean {
  if (/^(?:1(?:[.,]0+)?|true|t|yes|y)$/i.test(cell)) return true;
  if (/^(?:0(?:[.,]0+)?|false|f|no|n)$/i.test(cell)) return false;
  throw new InputError(`synced is ${quote(cell)}. Write 1 or 0`);
}
