import { isUtf8 } from 'node:buffer';
import { dump } from 'js-yaml';
import { InputError } from './errors.ts';
import { readBytes } from './bytes.ts';

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;
const SAMPLE_BYTES = 4096;
const [LF, CR] = [10, 13];

/** A file's text, however it was saved: unzipped, decoded, without a byte-order mark, and with \n ending its lines. */
export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  const start = bytes.toString('hex', 0, 4);
  if (start === '504b0304' || start === 'd0cf11e0') {
    throw new InputError(`${path} is a workbook or a zip archive, not text. Save it as CSV, or unpack it`);
  }
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const encoding = marked ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : legacyEncoding(bytes));
  // In UTF-16 and UTF-32 a line end is not one byte.
  const wide = /^utf-(16|32)/.test(encoding);
  const plain = withPlainLineEnds(wide ? Buffer.from(await decode(path, bytes, encoding)) : bytes);
  const decoded = wide || encoding === 'utf-8' ? plain.toString() : await decode(path, plain, encoding);
  // Ctrl-Z ends the files of some old Windows tools.
  const text = (plain.at(-1) === 0x1a ? decoded.slice(0, -1) : decoded).replace(/^\uFEFF+/, '');
  const control = text.search(/[^\t-\f -\uFFFF]/);
  if (control >= 0) throw new InputError(`${path}:${lineAt(text, control)}: this is binary data, not text`);
  if (encoding === 'utf-8' && !isUtf8(plain)) {
    const location = `${path}:${lineAt(text, text.indexOf('\uFFFD'))}`;
    throw new InputError(`${location}: the file is UTF-8, but a character here is cut or in another encoding`);
  }
  // A file pasted from Markdown keeps its fence.
  return text.startsWith('```') ? text.replace(/^```\w*$/m, '').replace(/\n```\s*$/, '\n') : text;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (text.charCodeAt(at) === LF) line++;
  return line;
}

/** Digits, separators and line ends leave every other byte of UTF-16 zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) * 8 <= sample.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** For bytes that are not valid UTF-8. */
function legacyEncoding(bytes: Buffer): string {
  const head = bytes.toString('latin1', 0, SAMPLE_BYTES);
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
  if (declared && !/^(utf|iso-8859-1$|us-ascii)/i.test(declared)) return declared;
  // Where most letters beyond ASCII are good UTF-8, the file is damaged, and Windows-1252 would garble its names.
  let first = 0;
  while (bytes[first]! < 0x80) first++;
  const letters = bytes.toString('utf8', first, first + 2 ** 20).match(/[^ -~\s]/g) ?? [];
  const bad = letters.filter((letter) => letter === '\uFFFD').length;
  return bad * 2 <= letters.length ? 'utf-8' : 'windows-1252';
}

async function decode(path: string, bytes: Buffer, encoding: string): Promise<string> {
  const { default: iconv } = await import('iconv-lite');
  const unknown = `${path}:1: the encoding ${encoding} is unknown. Save the file as UTF-8`;
  if (!iconv.encodingExists(encoding)) throw new InputError(unknown);
  if (encoding.startsWith('utf-') && bytes.length % 2 === 1) {
    throw new InputError(`${path} is cut short: it ends in the middle of a character`);
  }
  return iconv.decode(bytes, encoding);
}

/** In place, because replacing millions of line ends in a string takes many times the file's size. */
function withPlainLineEnds(bytes: Buffer): Buffer {
  let length = bytes.indexOf(CR);
  if (length < 0) return bytes;
  for (let at = length; at < bytes.length; at++) {
    if (bytes[at] !== CR) bytes[length++] = bytes[at]!;
    else if (bytes[at + 1] !== LF) bytes[length++] = LF;
  }
  return bytes.subarray(0, length);
}

/** A scenario as a file that reads back the same. */
export function yamlOf(value: unknown): string {
  return dump(value, { noRefs: true, skipInvalid: true, lineWidth: -1 });
}
