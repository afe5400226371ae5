import { printable, withoutPasswords } from './words.ts';

/** The user's input is invalid, and nothing has started. The message names the cause and its location. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(message = '', options?: ErrorOptions) {
    super(withoutPasswords(message), options);
  }
}

/** The run broke: an agent crashed or hung, or the host's network did not deliver its datagrams. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export type KeyPath = readonly (string | number)[];

/** An error at one key of a scenario. The caller that loaded the scenario adds the file and line. */
export class KeyError extends InputError {
  constructor(
    readonly path: KeyPath,
    readonly reason: string,
    /** The offending key, where `path` is the map that holds it. */
    readonly key?: string,
    /** Further mistakes that the same check found. */
    readonly others: readonly KeyError[] = [],
  ) {
    super(path.length > 0 ? `${formatPath(path)}: ${reason}` : reason);
  }
}

/** Attributes any InputError from `read` to the key at `path`. */
export function atKey<T>(path: KeyPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof KeyError) throw new KeyError([...path, ...error.path], error.reason, error.key);
    throw error instanceof InputError ? new KeyError(path, error.message) : error;
  }
}

function formatPath(path: KeyPath): string {
  const parts = path.map((key, depth) => (typeof key === 'number' ? `[${key}]` : `${depth > 0 ? '.' : ''}${key}`));
  return printable(parts.join(''));
}
