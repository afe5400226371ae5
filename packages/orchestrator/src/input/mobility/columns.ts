// Which columns of a table of waypoints hold the time, the node and the coordinates.
import { InputError } from '../../base/errors.ts';
import { columnsWhere, isCalled, onlyColumn } from '../table/columns.ts';
import type { TableFormat } from '../table/table.ts';
import { chooseTimeColumns, timeColumns } from '../table/times.ts';
import { fieldOf, heightOf, type Role } from '../topology/readers/common/fields.ts';

export interface Columns {
  /** One column, or one for the date and one for the time of day. */
  time: number[];
  node: number;
  /** x, y and perhaps z, each with the metres in its unit. */
  axes: { column: number; metres: number }[];
}

const METRES: Record<string, number> = { mm: 0.001, cm: 0.01, km: 1000, ft: 0.3048 };

export const WAYPOINT_TABLE: TableFormat = {
  headerScore: (cells) => {
    const has = (...roles: Role[]): boolean => roles.every((role) => withRole(cells, role).length > 0);
    return Number((has('x', 'y') || has('lat', 'lon')) && timesIn(cells).length > 0);
  },
  missingHeader:
    "this is not BonnMotion, ns-2 movement or Cooja's positions.dat, nor a table with a header such as time,node,x,y and rows under it",
};

export function columnsOf(header: string[]): Columns {
  const only = (name: string, candidates: number[]): number | undefined => onlyColumn(header, candidates, { name });
  const [x, y] = [only('x', withRole(header, 'x')), only('y', withRole(header, 'y'))];
  if (x === undefined || y === undefined)
    throw new InputError('the waypoints are in degrees. Project them to metres, in columns called x and y');
  const node = only('node', nodesIn(header));
  if (node === undefined) throw new InputError('no column says which node a row is of. Add one called node');
  const z =
    only('z', withRole(header, 'z')) ??
    only(
      'z',
      columnsWhere(header, (heading) => Boolean(heightOf(heading))),
    );
  const columns = z === undefined ? [x, y] : [x, y, z];
  const units = columns.map((column) => (fieldOf(header[column]!) ?? heightOf(header[column]!))!.unit);
  // An axis without a unit has that of the others.
  const usual = units.find(Boolean) ?? 'm';
  return {
    time: chooseTimeColumns(header, timesIn(header)),
    node,
    axes: columns.map((column, axis) => ({ column, metres: METRES[units[axis] || usual] ?? 1 })),
  };
}

export function nodesIn(header: string[]): number[] {
  return columnsWhere(header, namesNode);
}

export function withRole(header: string[], role: Role): number[] {
  return columnsWhere(header, (heading) => fieldOf(heading)?.role === role);
}

function namesNode(heading: string): boolean {
  return fieldOf(heading)?.role === 'name' || isCalled(heading, /^(?:node|mote) ?(?:index|no|number)$/);
}

function timesIn(header: string[]): number[] {
  return timeColumns(header, (heading) => Boolean(fieldOf(heading) ?? heightOf(heading)));
}
