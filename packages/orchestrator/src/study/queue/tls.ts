// TLS to the server, and why it failed.
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Address } from './address.ts';

const ADVICE: [code: RegExp, advice: string][] = [
  [/CERTIFICATE_REQUIRED/, 'it asks for a client certificate, which floodlab does not send'],
  [/ALTNAME/, 'its certificate is for another host name'],
  [/EXPIRED|NOT_YET_VALID/, 'its certificate has expired, or is not valid yet'],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH/, 'it does not speak TLS. Use redis://'],
  [/^ERR_(SSL|TLS)_/, 'the handshake was refused'],
  [
    /CERT|^UNABLE_TO_VERIFY|^INVALID_(CA|PURPOSE)$/,
    "its certificate is not trusted. Name a file with its authority's certificate in NODE_EXTRA_CA_CERTS",
  ],
];

/** Node sends no server name (SNI) unless it is told to, and an IP address is not allowed as one. */
export function tlsOptions({ tls, host }: Address): ConnectionOptions | undefined {
  if (!tls) return undefined;
  return isIP(host) ? {} : { servername: host };
}

/** Undefined if the error is not of TLS. */
export function tlsFailure(error: unknown, { shown }: Address): string | undefined {
  const code = String(Object(error).code);
  const advice = ADVICE.find(([pattern]) => pattern.test(code))?.[1];
  return advice && `TLS to ${shown} failed (${code}): ${advice}`;
}
