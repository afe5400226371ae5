// An input with the files that it needs, held in memory, and a folder to write it to.
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { copyInput, inputsOf } from '../../scenario/files/inputs.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';

/** One input: its own path among `files`, which are in base64 by relative path. */
export interface PackedInput {
  entry: string;
  files: [path: string, base64: string][];
}

/** Just the files that a run folder would keep. Undefined if it is not a plain file. */
export function packInput(key: string, path: string): PackedInput | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const home = mkdtempSync(join(tmpdir(), 'floodlab-'));
  try {
    const entry = copyInput(home, key, path);
    const files = readdirSync(home, { recursive: true, encoding: 'utf8' })
      .filter((file) => statSync(join(home, file)).isFile())
      .sort()
      .map((file): [string, string] => [file.replaceAll(sep, '/'), readFileSync(join(home, file), 'base64')]);
    return { entry, files };
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** The same input always gets the same path, so a protocol is built once. */
export class InputFolder {
  private readonly written = new Set<string>();

  /** `home` is absolute. It is made when it is first needed. */
  constructor(private readonly home: string) {}

  /** Returns the path of the input itself. */
  write({ entry, files }: PackedInput): string {
    const folder = join(this.home, createHash('sha256').update(JSON.stringify(files)).digest('hex').slice(0, 32));
    const inside = (path: string): string => {
      const full = resolve(folder, path);
      if (!full.startsWith(folder + sep)) throw new InputError(`the file ${quote(path)} lies outside its folder`);
      return full;
    };
    if (!this.written.has(folder)) {
      for (const [path, base64] of files) {
        mkdirSync(dirname(inside(path)), { recursive: true });
        writeFileSync(inside(path), base64, 'base64');
      }
      this.written.add(folder);
    }
    return inside(entry);
  }

  clear(): void {
    for (const folder of this.written) rmSync(folder, { recursive: true, force: true });
    this.written.clear();
  }

  remove(): void {
    rmSync(this.home, { recursive: true, force: true });
  }
}

/** A copy of `value` whose messages name the user's files, and not the copies of them. */
export function withOwnPaths<T>(value: T, copy: Scenario, original: Scenario): T {
  const originals = inputsOf(original);
  const swaps = Object.entries(inputsOf(copy)).map(([key, path]) => [dirname(path), dirname(originals[key]!)] as const);
  const mend = (item: unknown): unknown => {
    if (typeof item === 'string') return swaps.reduce((text, [from, to]) => text.replaceAll(from, () => to), item);
    if (typeof item !== 'object' || item === null) return item;
    if (Array.isArray(item)) return item.map(mend);
    return Object.fromEntries(Object.entries(item).map(([key, each]) => [key, mend(each)]));
  };
  return mend(value) as T;
}
