// Which columns of a temperature file hold the time, the temperature, its unit and the node.
import { InputError } from '../../base/errors.ts';
import { listed, quote } from '../../base/words.ts';
import { columnsWhere, hasWord, isCalled, isNumber } from '../table/columns.ts';
import { isDate } from '../table/dates.ts';
import type { Row } from '../table/rows.ts';
import { calendarColumns, timeChoices } from '../table/time-parts.ts';
import { namesDate, namesTime, timeColumns } from '../table/times.ts';
import { isInDegrees, type Scale, scaleIn, statedScale } from './degrees.ts';
import { columnsText, NO_NODE, SCALE_KEYS, type TraceColumns } from './source.ts';

export interface Columns {
  /** In the order of `timeJoiner`. */
  time: number[];
  temperature: number;
  /** The scale that the scenario gives. */
  scale: Scale | undefined;
  /** The column that gives each row's scale. */
  unit: number | undefined;
  node: number | undefined;
}

const TEMPERATURE = /^(?:temp(?:erat\p{L}+|[cfk])?|tmp|celsius|celcius|fahrenheit|kelvin|deg[cfk])$/u;
/** Other quantities that loggers give in degrees. */
const DERIVED = /^(?:t?dew|dewpoint|taupunkt|heat|chill|alarm|limit|setpoint)$/;
const UNIT = /^units?$/i;
const NODE = /^(?:node|mote)(?: ?(?:id|name|no|number))?$/;
const INSTRUMENT = /^(?:sensor|device|logger)(?: ?(?:id|name|no|number))?$/;

/** `sample` is the first rows under the header. */
export function columnsOf(header: string[], sample: Row[], given: TraceColumns): Columns {
  const find = (heading: string): number => columnCalled(header, heading);
  const named = temperatureIn(given);
  const cellsOf = (column: number): string[] => sample.map(({ cells }) => cells[column] ?? '');
  const withCells = (test: (cell: string) => boolean): number[] =>
    [...header.keys()].filter((column) => cellsOf(column).some(test));
  const firstRow = sample.find(({ cells }) => cells.some((cell) => /^[+−-]?\d/.test(cell)))?.cells ?? [];

  let temperatures = named ? [find(named.heading)] : temperatureColumns(header);
  if (temperatures.length === 0) {
    temperatures = withCells(isInDegrees).filter((column) => !hasWord(header[column]!, DERIVED));
  }
  const times = given.time ? [[given.time].flat().map(find)] : timeChoices(header, firstRow, isTemperature);
  const nodes = given.node ? namedNode(header, given.node) : nodeColumns(header);
  if (times.length === 0 || temperatures.length === 0) {
    const time = times[0] ?? withCells(isDate).slice(0, 1);
    const numbers = temperatures.length > 0 ? temperatures : withCells(isNumber).filter((each) => !time.includes(each));
    const lacks = [times.length === 0 && 'the time', temperatures.length === 0 && 'the temperature'].filter(Boolean);
    const example = {
      ...given,
      ...(times.length === 0 && { time: time.length > 0 ? header[time[0]!]! : 'HEADING' }),
      ...(temperatures.length === 0 && { celsius: numbers.length === 1 ? header[numbers[0]!]! : 'HEADING' }),
    };
    throw new InputError(
      `no heading among ${headingsOf(header)} names ${lacks.join(' or ')}. Beside file, write ${columnsText(example)}` +
        (temperatures.length === 0 ? ', or fahrenheit or kelvin in place of celsius' : ''),
    );
  }

  const only = (
    choices: number[][],
    name: string,
    key: (heading: string) => string,
    more = '',
  ): number[] | undefined => {
    const exact = choices.filter((choice) => header[choice.at(-1)!]!.toLowerCase() === key(''));
    if (choices.length < 2 || exact.length === 1) return exact[0] ?? choices[0];
    const headings = choices[0]!.map((column) => header[column]!);
    const example = { ...given, [key(headings[0]!)]: headings.length > 1 ? headings : headings[0] };
    throw new InputError(
      `each of ${headingsOf(choices.map((choice) => header[choice.at(-1)!]!))} could be the ${name}. ` +
        `Beside file, name one, as in ${columnsText(example)}${more}`,
    );
  };
  const singly = (columns: number[]): number[][] => columns.map((column) => [column]);
  const perNode = '. For a trace for each node, give each node an event with its column';
  const columns = {
    time: only(times, 'time', () => 'time')!,
    temperature: only(singly(temperatures), 'temperature', (each) => SCALE_KEYS[scaleIn(each) ?? 'C'], perNode)![0]!,
    scale: named?.scale,
    unit: columnsWhere(header, (heading) => UNIT.test(heading))[0],
    node: only(singly(nodes), 'node', () => 'node')?.[0],
  };
  checkRoles(header, columns);
  return columns;
}

export function hasHeadings(header: string[], given: TraceColumns): boolean {
  const headings = Object.values({ ...given, node: given.node === NO_NODE ? undefined : given.node }).flat();
  return headings.every((heading) => heading === undefined || columnsCalled(header, heading).length > 0);
}

export function namesTimes(header: string[], given: TraceColumns): boolean {
  return given.time !== undefined || timeColumns(header, isTemperature).length + calendarColumns(header).length > 0;
}

export function namesTemperature(header: string[], given: TraceColumns): boolean {
  return temperatureIn(given) !== undefined || temperatureColumns(header).length > 0;
}

/** A logger may write its own name in a column. That column names nodes only if it has several values. */
export function namesInstrument(heading: string): boolean {
  return isCalled(heading, INSTRUMENT);
}

export function isTemperature(heading: string): boolean {
  const hasDegrees = /[°º℃℉]|^t[ _]*[([]?[cfk][)\]]?$/i.test(heading) && scaleIn(heading) !== undefined;
  return (hasWord(heading, TEMPERATURE) || hasDegrees) && !hasWord(heading, DERIVED) && !namesTime(heading);
}

function temperatureColumns(header: string[]): number[] {
  const hasUnits = header.some((heading) => UNIT.test(heading));
  const tests = [
    isTemperature,
    (heading: string) => hasUnits && /^value$/i.test(heading),
    (heading: string) =>
      statedScale(heading) !== undefined && !hasWord(heading, DERIVED) && !namesTime(heading) && !namesDate(heading),
  ];
  return tests.map((test) => columnsWhere(header, test)).find((found) => found.length > 0) ?? [];
}

function temperatureIn(given: TraceColumns): { scale: Scale; heading: string } | undefined {
  const scale = (['C', 'F', 'K'] as const).find((each) => given[SCALE_KEYS[each]] !== undefined);
  return scale && { scale, heading: given[SCALE_KEYS[scale]]! };
}

function nodeColumns(header: string[]): number[] {
  const nodes = columnsWhere(header, (heading) => isCalled(heading, NODE));
  return nodes.length > 0 ? nodes : columnsWhere(header, namesInstrument);
}

function namedNode(header: string[], heading: string): number[] {
  return heading === NO_NODE ? [] : [columnCalled(header, heading)];
}

/** Case and spacing count only where they tell two columns apart. */
function columnsCalled(header: string[], heading: string): number[] {
  const plain = (text: string): string => text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
  const exact = columnsWhere(header, (each) => each === heading);
  return exact.length > 0 ? exact : columnsWhere(header, (each) => plain(each) === plain(heading));
}

function columnCalled(header: string[], heading: string): number {
  const found = columnsCalled(header, heading);
  if (found.length === 1) return found[0]!;
  if (found.length > 1)
    throw new InputError(`${found.length} columns are called ${quote(heading)}. Rename one of them`);
  throw new InputError(`there is no column ${quote(heading)}. The header has ${headingsOf(header)}`);
}

function checkRoles(header: string[], { time, temperature, node }: Columns): void {
  const twice = [...time, temperature, node].find((column, index, all) => all.indexOf(column) < index);
  if (twice !== undefined)
    throw new InputError(
      `the column ${quote(header[twice]!)} would be read as two things. Give each its own in columns`,
    );
}

function headingsOf(header: string[]): string {
  return listed(header.filter(Boolean).map(quote), 20);
}
