// Which columns of a temperature file hold the time, the temperature, its unit and the node.
import { columnsWhere, hasWord, isCalled, onlyColumn } from '../table/columns.ts';
import type { TableFormat } from '../table/table.ts';
import { chooseTimeColumns, namesTime, timeColumns } from '../table/times.ts';
import { scaleIn } from './degrees.ts';

export interface Columns {
  /** One column, or one for the date and one for the time of day. */
  time: number[];
  temperature: number;
  /** The column that gives each row's scale. */
  unit: number | undefined;
  node: number | undefined;
}

const TEMPERATURE = /^(?:temp(?:erat\p{L}+|[cfk])?|tmp|celsius|celcius|fahrenheit|kelvin|deg[cfk])$/u;
/** Other quantities that loggers give in degrees. */
const DERIVED = /^(?:dew|dewpoint|taupunkt|heat|chill|alarm|limit|setpoint)$/;
const UNIT = /^units?$/i;
const NODE = /^(?:node|mote)(?: ?(?:id|name|no|number))?$/;
const INSTRUMENT = /^(?:sensor|device|logger)(?: ?(?:id|name|no|number))?$/;

export const TEMPERATURE_TABLE: TableFormat = {
  headerScore: (cells) => Number(timeColumns(cells, isTemperature).length > 0 && temperatureColumns(cells).length > 0),
  missingHeader:
    'found no header that names a time and a temperature, with readings under it. Start the table with a line such as time,celsius',
};

export function columnsOf(header: string[]): Columns {
  const nodes = columnsWhere(header, (heading) => isCalled(heading, NODE));
  const advice = '. For a trace for each node, give each reading a row, with a column called node';
  return {
    time: chooseTimeColumns(header, timeColumns(header, isTemperature)),
    temperature: onlyColumn(header, temperatureColumns(header), { name: 'celsius', holds: 'temperature', advice })!,
    unit: columnsWhere(header, (heading) => UNIT.test(heading))[0],
    node: onlyColumn(header, nodes.length > 0 ? nodes : columnsWhere(header, namesInstrument), { name: 'node' }),
  };
}

/** A logger may write its own name in a column. That column names nodes only if it has several values. */
export function namesInstrument(heading: string): boolean {
  return isCalled(heading, INSTRUMENT);
}

function isTemperature(heading: string): boolean {
  const hasDegrees = /[°º℃℉]|^t[ _]*[([]?[cfk][)\]]?$/i.test(heading) && scaleIn(heading) !== undefined;
  return (hasWord(heading, TEMPERATURE) || hasDegrees) && !hasWord(heading, DERIVED) && !namesTime(heading);
}

function temperatureColumns(header: string[]): number[] {
  const named = columnsWhere(header, isTemperature);
  if (named.length > 0 || !header.some((heading) => UNIT.test(heading))) return named;
  return columnsWhere(header, (heading) => /^value$/i.test(heading));
}
