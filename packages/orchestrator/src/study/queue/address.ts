import { InputError } from '../../base/errors.ts';

const PASSWORD_VARIABLE = 'FLOODLAB_QUEUE_PASSWORD';
const DEFAULT_PORT = 6379;

export interface Address {
  /** For messages: it has no user or password. */
  shown: string;
  host: string;
  port: number;
  db: number;
  tls: boolean;
  username: string | undefined;
  password: string | undefined;
}

export function parseAddress(text: string): Address {
  try {
    const url = new URL(text);
    const db = /^\/?(\d{0,5})$/.exec(url.pathname + url.search + url.hash)?.[1];
    if (!/^rediss?:$/.test(url.protocol) || !url.hostname || db === undefined) throw new Error();
    const port = Number(url.port || DEFAULT_PORT);
    return {
      shown: `${url.protocol}//${url.hostname}:${port}${db && `/${db}`}`,
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port,
      db: Number(db),
      tls: url.protocol === 'rediss:',
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || process.env[PASSWORD_VARIABLE] || undefined,
    };
  } catch {
    // The text is not repeated: in a malformed URL any part may be the password.
    throw new InputError(
      "the queue's URL must be redis://[USER:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS. " +
        `Percent-encode any of / ? # % in a password, or put it in ${PASSWORD_VARIABLE}`,
    );
  }
}
