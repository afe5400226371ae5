import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import type { ParseState } from '../common/parse-state.ts';
import type { Values } from '../common/values.ts';
import { nameOf, setColumns } from './headings.ts';
import { isNumber } from '../../../table/columns.ts';
import type { Layout } from './layout.ts';

export class Positions {
  private readonly nameColumn: number;
  /** For rows of three numbers, whose first may be no name. */
  private readonly unnamed: string[] | undefined;

  constructor(
    { fields, header }: Layout,
    private readonly state: ParseState,
  ) {
    this.nameColumn = fields.findIndex((field) => field?.role === 'name');
    if (!header && fields.map(nameOf).join() === 'name,x,y') this.unnamed = ['x', 'y', 'z'];
    const units = new Set(fields.map((field) => (field?.unit === 'deg' ? 'm' : field?.unit)).filter(Boolean));
    state.line = header?.line;
    if (units.size > 1) throw new InputError(`the coordinates are in ${[...units].join(' and ')}. Use one unit`);
  }

  add(cells: string[], values: Values): void {
    const { builder } = this.state;
    const name = this.nameColumn < 0 ? String(builder.graph.names.length) : (cells[this.nameColumn] ?? '');
    const address = this.state.node(name);
    const point = this.state.pointOf(values);
    if (!point) throw new InputError(`${quote(name)} lacks a coordinate`);
    if (/^(?:total|sum|summe|mean|average):?$/i.test(name)) {
      throw new InputError(`${quote(name)} looks like a sum of the rows, not a node. Put # before it, or rename it`);
    }
    const earlier = builder.graph.positions[address];
    if (!earlier) builder.node(name, point);
    else if (isDeepStrictEqual(earlier, point)) this.state.ignore('repeated node');
    else {
      const hint = this.unnamed && isNumber(name) ? `. If the rows have no names: ${setColumns(this.unnamed)}` : '';
      throw new InputError(`an earlier row puts ${quote(name)} somewhere else. Remove one of the two${hint}`);
    }
  }

  finish(): void {
    this.state.linkByRangeIfNoEdges();
  }
}
