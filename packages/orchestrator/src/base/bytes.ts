import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from './errors.ts';
import { MAX_INPUT_BYTES } from './limits.ts';
import { megabytes } from './format.ts';

const TOO_LARGE = `is larger than the limit of ${megabytes(MAX_INPUT_BYTES)}`;
const PIPE_TIMEOUT_S = 10;
const NO_FILE = 'does not exist';
const CAUSES: Record<string, string> = {
  ENOENT: NO_FILE,
  ENOTDIR: NO_FILE,
  EACCES: 'cannot be read: permission is denied',
  ERR_BUFFER_TOO_LARGE: `${TOO_LARGE} after unzipping`,
  Z_BUF_ERROR: 'is cut short: its gzip data stops before the end',
  Z_DATA_ERROR: 'is damaged: its gzip data cannot be unzipped',
};

/** The content of a file or a pipe, unzipped, within the limit. */
export async function readBytes(path: string): Promise<Buffer> {
  let file: FileHandle | undefined;
  try {
    // Without O_NONBLOCK, opening a pipe that nothing writes to would wait for ever.
    file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = await file.stat();
    if (stats.isDirectory()) throw new InputError(`${path} is a folder, not a file`);
    if (!stats.isFile() && !stats.isFIFO()) throw new InputError(`${path} is a device, not a file`);
    if (stats.size > MAX_INPUT_BYTES) throw new InputError(`${path} ${TOO_LARGE}`);
    const bytes = await readToEnd(path, file, stats.size);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: MAX_INPUT_BYTES }) : bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[codeOf(error)] ?? `cannot be read: ${messageOf(error)}`;
    const fromWindows = cause === NO_FILE && sep === '/' && path.includes('\\');
    throw new InputError(
      `${path} ${cause}${fromWindows ? '. Here folders are separated by /, not by a backslash' : ''}`,
    );
  } finally {
    await file?.close();
  }
}

async function readToEnd(path: string, file: FileHandle, expected: number): Promise<Buffer> {
  let bytes = Buffer.allocUnsafe(expected + 1);
  let length = 0;
  let lastHeardMs = performance.now();
  while (length <= MAX_INPUT_BYTES) {
    // A pipe has no size, and a file may grow.
    if (length === bytes.length) bytes = Buffer.concat([bytes], MAX_INPUT_BYTES + 1);
    try {
      const { bytesRead } = await file.read(bytes, length, bytes.length - length);
      if (bytesRead === 0) return bytes.subarray(0, length);
      length += bytesRead;
      lastHeardMs = performance.now();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      const silentMs = performance.now() - lastHeardMs;
      if (silentMs > PIPE_TIMEOUT_S * 1000) {
        throw new InputError(`${path} is a pipe that has sent nothing for ${PIPE_TIMEOUT_S} s and has not ended`);
      }
      if (silentMs > 5) await setTimeout(5);
    }
  }
  throw new InputError(`${path} ${TOO_LARGE}`);
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}
