// Finds a temperature file's header below any preamble, and with it the separator and the columns.
import { InputError } from '../../base/errors.ts';
import { listed, quote } from '../../base/words.ts';
import { Reading } from '../topology/readers/common/reading.ts';
import { COMMENT_START, eachRow, type Separator } from '../topology/readers/table/rows.ts';
import { scaleIn, wordsOf } from './degrees.ts';
import { secondsPerUnit } from './times.ts';

export interface Header {
  line: number;
  separator: Separator;
  cells: string[];
  /** One column, or a date's and a time's. */
  time: number[];
  temperature: number;
  /** The column that gives each row's scale. */
  unit: number | undefined;
  node: number | undefined;
}

const SEPARATORS: Separator[] = [';', '\t', ',', '|', ' '];
const MOST_PREAMBLE_LINES = 200;

const DATE = /^(?:date|datum|fecha|day)$/;
const TIME = /^(?:time|times|timestamp|datetime|elapsed|uptime|epoch|unix|utc|zeit|uhrzeit|zeitstempel|heure|hora)$/;
const SHORT_TIME = /^(?:t|ts|created at)$/;
const TEMPERATURE = /^(?:temp(?:erat\p{L}+|[cfk])?|tmp|celsius|celcius|fahrenheit|kelvin|deg[cfk])$/u;
/** What loggers put beside the temperature, in the same unit. */
const DERIVED = /^(?:dew|dewpoint|taupunkt|heat|chill|alarm|limit|setpoint)$/;
const NOT_A_TIME = /^(?:zone|offset|interval)$/;
const NODE = /^(?:node|mote)(?: ?(?:id|name|no|number))?$/;
const INSTRUMENT = /^(?:sensor|device|logger)(?: ?(?:id|name|no|number))?$/;

export function findHeader(text: string, reading: Reading): Header {
  const lines = text.split('\n', MOST_PREAMBLE_LINES);
  let commented: (() => Header) | undefined;
  for (const [index, line] of lines.entries()) {
    const isComment = COMMENT_START.test(line);
    for (const separator of SEPARATORS) {
      const cells = cellsOf(line.replace(COMMENT_START, ''), separator);
      if (timeColumns(cells).length === 0 || temperatureColumns(cells).length === 0) continue;
      // A title can name both a time and a temperature, but has no readings under it.
      if (!hasReadings(lines.slice(index + 1), separator)) continue;
      const header = (): Header => {
        reading.line = index + 1;
        return { line: index + 1, separator, cells, ...columnsOf(cells) };
      };
      if (!isComment && separator !== ' ') return header();
      // Comments and plain words may be prose, so the last of them counts, and only if nothing better follows.
      commented = header;
      break;
    }
  }
  if (commented) return commented();
  reading.line = 1;
  throw new InputError(
    'found no header that names a time and a temperature, with readings under it. Start the table with a line such as time,celsius',
  );
}

/** A logger's own name may fill a column too. That is no node unless there are several. */
export function namesInstrument(heading: string): boolean {
  return INSTRUMENT.test(nameOf(heading));
}

function cellsOf(line: string, separator: Separator): string[] {
  const tidy = separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line.replace(/([;,|\t]) +"/g, '$1"');
  let cells: string[] = [];
  try {
    eachRow(tidy, separator, new Reading({}), (row) => void (cells = row));
  } catch (error) {
    // A preamble is free text, and another separator may suit its quotes.
    if (!(error instanceof InputError)) throw error;
  }
  return cells;
}

/** Up to two rows of units may come first. */
function hasReadings(below: string[], separator: Separator): boolean {
  const rows = below.filter((line) => /[\p{L}\d]/u.test(line) && !COMMENT_START.test(line)).slice(0, 3);
  return rows.some((line) => cellsOf(line, separator).some((cell) => /^[+−-]?\.?\d/.test(cell)));
}

function nameOf(cell: string): string {
  return wordsOf(cell).join(' ');
}

function where(cells: string[], test: (cell: string) => boolean): number[] {
  return [...cells.keys()].filter((column) => test(cells[column]!));
}

function has(cell: string, pattern: RegExp): boolean {
  return wordsOf(cell).some((word) => pattern.test(word));
}

function isTemperature(cell: string): boolean {
  const hasDegrees = /[°º℃℉]|^t[ _]*[([]?[cfk][)\]]?$/i.test(cell) && scaleIn(cell) !== undefined;
  return (has(cell, TEMPERATURE) || hasDegrees) && !has(cell, DERIVED) && !has(cell, TIME);
}

function temperatureColumns(cells: string[]): number[] {
  const named = where(cells, isTemperature);
  const hasUnits = cells.some((cell) => /^units?$/i.test(cell));
  return named.length > 0 || !hasUnits ? named : where(cells, (cell) => /^value$/i.test(cell));
}

function timeColumns(cells: string[]): number[] {
  const candidates = (test: (cell: string) => boolean): number[] =>
    where(cells, (cell) => test(cell) && !isTemperature(cell) && !has(cell, NOT_A_TIME));
  const named = candidates((cell) => has(cell, TIME) || has(cell, DATE) || SHORT_TIME.test(nameOf(cell)));
  // "seconds" or "t (ms)"
  return named.length > 0
    ? named
    : candidates((cell) => /^(?:t )?\S+$/.test(nameOf(cell)) && secondsPerUnit(cell) !== undefined);
}

function columnsOf(cells: string[]): Pick<Header, 'time' | 'temperature' | 'unit' | 'node'> {
  const only = (columns: number[], what: string, name: string, advice = ''): number | undefined => {
    const exact = columns.filter((column) => cells[column]!.toLowerCase() === name);
    if (columns.length < 2 || exact.length === 1) return exact[0] ?? columns[0];
    const names = listed(columns.map((column) => quote(cells[column]!)));
    throw new InputError(`each of ${names} could be the ${what}. Call just one of them ${name}${advice}`);
  };
  const times = timeColumns(cells);
  const dates = times.filter((column) => has(cells[column]!, DATE) && !has(cells[column]!, TIME));
  const others = times.filter((column) => !dates.includes(column));
  const nodes = where(cells, (cell) => NODE.test(nameOf(cell)));
  const perNode = '. For a trace for each node, give each reading a row, with a column called node';
  return {
    time:
      dates.length === 1 && others.length > 0
        ? [dates[0]!, only(others, 'time', 'time')!]
        : [only(times, 'time', 'time')!],
    temperature: only(temperatureColumns(cells), 'temperature', 'celsius', perNode)!,
    unit: where(cells, (cell) => /^units?$/i.test(cell))[0],
    node: only(nodes.length > 0 ? nodes : where(cells, namesInstrument), 'node', 'node'),
  };
}
