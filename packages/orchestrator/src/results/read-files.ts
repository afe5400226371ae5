// Reads back the files of a results folder. Anything that floodlab would not have written is an InputError.
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import Papa from 'papaparse';
import type { z } from 'zod';
import { InputError, messageOf } from '../base/errors.ts';
import { validate } from '../base/fields.ts';
import { MAX_INPUT_BYTES } from '../base/limits.ts';
import { printable, quote } from '../base/words.ts';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
/** The apostrophe that `csvCell` puts before what a spreadsheet would run. */
const FORMULA_GUARD = /^'(?='*[=+\-@\t\r])/;

/** Where a file has several forms, `schema` is a function that chooses by what the file holds. */
export async function readJson<T>(path: string, schema: z.ZodType<T> | ((value: unknown) => z.ZodType<T>)): Promise<T> {
  try {
    const bytes = await readFile(path);
    const value: unknown = JSON.parse(decoderFor(bytes).decode(bytes));
    return validate(typeof schema === 'function' ? schema(value) : schema, value);
  } catch (error) {
    throw damage(path, error);
  }
}

/** Skips blank lines. With `mayBeCut` it also skips a last line that lacks its end, which a killed run can leave. */
export function readLines(path: string, mayBeCut: boolean, take: (line: string) => void): Promise<void> {
  return readRawLines(path, mayBeCut, (line) => line.trim() !== '' && take(line.trim()));
}

async function readRawLines(path: string, mayBeCut: boolean, take: (line: string) => unknown): Promise<void> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  let [rest, number] = ['', 0];
  const pass = (line: string): void => {
    number++;
    take(line);
  };
  try {
    for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
      decoder ??= decoderFor(bytes);
      const lines = decoder.decode(bytes, { stream: true }).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      lines.forEach(pass);
      if (rest.length > MAX_INPUT_BYTES) throw new Error('the next line does not end');
    }
    if (!mayBeCut) pass(rest);
  } catch (error) {
    throw damage(path, error, number);
  }
}

/** The cells of each row. One in quotes may hold commas and line ends. */
async function readRows(path: string, mayBeCut: boolean, take: (cells: string[]) => void): Promise<void> {
  let [row, quotes] = ['', 0];
  await readRawLines(path, mayBeCut, (line) => {
    row += line;
    if (line.includes('"')) quotes += line.split('"').length - 1;
    if (quotes % 2 === 1) {
      if (row.length > MAX_INPUT_BYTES) throw new Error('a quote is never closed');
      row += '\n';
      return;
    }
    const text = row.trim();
    if (text !== '') take(quotes > 0 ? quotedCells(text) : text.split(','));
    [row, quotes] = ['', 0];
  });
  if (quotes > 0 && !mayBeCut) throw new InputError(`${path} is damaged: the quote in ${quote(row)} is never closed`);
}

function quotedCells(row: string): string[] {
  const { data, errors } = Papa.parse<string[]>(row, { delimiter: ',', newline: '\n' });
  if (errors.length > 0 || data.length !== 1) throw new Error(`a quote is out of place in ${quote(row)}`);
  return data[0]!;
}

interface Columns<Needed, Optional> {
  needed: readonly Needed[];
  optional?: readonly Optional[];
  texts?: readonly string[];
}

/**
 * Hands over a CSV file row by row. An empty cell is null, which only the `optional` columns may hold.
 * `text` gives a column's text without CSV's escapes. The columns in `texts` must exist, and others may be missing.
 */
export async function readNumbers<Needed extends string, Optional extends string = never>(
  path: string,
  mayBeCut: boolean,
  { needed, optional = [], texts = [] }: Columns<Needed, Optional>,
  take: (
    row: Record<Needed, number> & Record<Optional, number | null>,
    text: (column: string) => string | undefined,
  ) => void,
): Promise<void> {
  const columns: string[] = [...needed, ...optional];
  let header: string[] | undefined;
  await readRows(path, mayBeCut, (cells) => {
    if (!header) {
      const missing = [...texts, ...columns].find((column) => !cells.includes(column));
      if (missing) throw new Error(`the header ${quote(cells.join(','))} has no column ${missing} between commas`);
      header = cells;
      return;
    }
    if (cells.length !== header.length)
      throw new Error(`it has ${cells.length} cells, and the header has ${header.length}`);
    const row: Record<string, number | null> = {};
    for (const [index, column] of columns.entries()) {
      const cell = cells[header.indexOf(column)]!;
      row[column] = cell === '' && index >= needed.length ? null : numberIn(column, cell);
    }
    take(row as Parameters<typeof take>[0], (column) => cells[header!.indexOf(column)]?.replace(FORMULA_GUARD, ''));
  });
  if (!header && !mayBeCut) throw new InputError(`${path} is damaged: it is empty`);
}

/** A spreadsheet writes a number that it has rounded as 1.23E+11, so a capital E is refused. */
export function numberIn(column: string, cell: string): number {
  if (NUMBER.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
  throw new Error(`${column} is ${quote(cell)}, which is not a plain number`);
}

/** An editor may have saved the file again. The decoder drops a byte-order mark, and throws rather than garble a name. */
function decoderFor(start: Buffer): InstanceType<typeof TextDecoder> {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[start.toString('hex', 0, 2)];
  return new TextDecoder(encoding ?? 'utf-8', { fatal: true });
}

function damage(path: string, error: unknown, line = 0): InputError {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT') return new InputError(`${path} is missing`);
  if (syscall) return new InputError(`${path} cannot be read: ${messageOf(error)}`);
  const where = line > 0 && code !== 'ERR_ENCODING_INVALID_ENCODED_DATA' ? ` at line ${line}` : '';
  return new InputError(`${path} is damaged${where}: ${printable(messageOf(error))}`);
}
