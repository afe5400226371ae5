import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { LINK_ROLES, PLACE_ROLES } from '../common/fields.ts';
import type { Reading } from '../common/reading.ts';
import { isGiven, parseValue, remembered, type Values } from '../common/values.ts';
import { nameOf, SKIP, setColumns } from './hints.ts';
import type { Layout } from './layout.ts';
import type { Row, Separator } from './rows.ts';

/** "1,250" or "1.250": the mark could be decimal, or could group thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}(?!\d)/;

/** Gives the function that turns a row's cells into numbers. */
export function cellReader(
  layout: Layout,
  sample: Row[],
  separator: Separator,
  reading: Reading,
): (cells: string[]) => Values {
  const columns = layout.fields.flatMap((field, column) =>
    field && [...LINK_ROLES, ...PLACE_ROLES].includes(field.role) ? [{ field, column }] : [],
  );
  const numbers = sample
    .filter(({ line }) => line >= layout.firstLine)
    .flatMap(({ cells }) => columns.map(({ column }) => cells[column] ?? ''));
  const decimalComma =
    numbers.some((cell) => cell.includes(',') && !GROUPED.test(cell)) ||
    (separator === ';' && !numbers.some((cell) => cell.includes('.')));
  const parsers = columns.map(({ field, column }) => {
    const rename = (name: string): string =>
      `give the column a unit: ${setColumns(layout.fields.map((other) => (other === field ? name : nameOf(other))))}` +
      (layout.header ? '' : `. A weight's column is called ${SKIP}`);
    const parse = remembered((cell) => parseValue(field, decimalComma ? withPoint(cell) : cell, rename));
    return { role: field.role, column, parse };
  });
  return (cells) => {
    const values: Values = {};
    for (const { role, column, parse } of parsers) {
      const cell = cells[column] ?? '';
      if (isGiven(cell)) values[role] = parse(cell);
      else if (cell !== '') reading.ignore('missing value');
    }
    return values;
  };
}

function withPoint(cell: string): string {
  if (!GROUPED.test(cell)) return cell;
  if (!cell.includes('.')) return cell.replace(',', '.');
  throw new InputError(`${quote(cell)} has a point, but the file has decimal commas. Write it without the point`);
}
