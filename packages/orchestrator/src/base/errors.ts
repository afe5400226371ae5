import { withoutPasswords } from './passwords.ts';

/** The user's input is invalid, and nothing has started. The message names the cause and the place. */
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
