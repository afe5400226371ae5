import { expect, test } from 'vitest';
import { Cursor } from './cursor.ts';
import { openTable } from './table.ts';

const headerScore = (cells) => Number(cells.includes('node') && cells.includes('speed'));

test.for([
  ['a title', 'Walk, first day\nnode;speed\na;1,5\nb;2\n', ';', 2],
  ['tabs that line up the columns', 'node\t\tspeed\na\t\t1,5\nb\t2\n', '\t', 1],
  ['no header', 'a|1,5\nb|2\n', '|', undefined],
])('finds the separator and the header of any kind of table, with %s', ([, text, separator, line]) => {
  const table = openTable(text, { headerScore, mayAlignWithTabs: true }, new Cursor());
  expect([table.separator, table.header?.line]).toEqual([separator, line]);
  expect(table.sample.slice(-2).map(({ cells }) => cells.join(' '))).toEqual(['a 1,5', 'b 2']);
});

test('a required header decides the separator, and the rows below a preamble keep their line numbers', () => {
  const [cursor, rows] = [new Cursor(), []];
  const format = { headerScore, missingHeader: 'no header' };
  const table = openTable('a, "b\nc, d\ne, f\nnode;speed\na;1\n', format, cursor);
  table.eachRow((cells) => rows.push([cursor.line, ...cells]));
  expect(rows).toEqual([[5, 'a', '1']]);
  expect(() => openTable('a;1\n', format, cursor)).toThrow('no header');
});
