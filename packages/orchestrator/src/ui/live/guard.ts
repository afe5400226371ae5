import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { messageOf } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';

const MAX_BODY_BYTES = 2 ** 20;

/** A request that gets a 4xx. The message says why. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/**
 * Gives the URL of a request that may be answered. The Host check stops DNS rebinding, the Origin check stops other
 * sites, and the token stops other users of this machine.
 */
export function admit({ headers, socket, url = '' }: IncomingMessage, token: string): URL {
  const { host = '', origin, authorization = '' } = headers;
  // URL leaves out port 80, as a browser does.
  const ours = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!ours.includes(host.toLowerCase())) throw new Refusal(403, `the Host ${quote(host)} is not ${ours.join(' or ')}`);
  const base = `http://${host.toLowerCase()}`;
  if (origin !== undefined && origin !== base) throw new Refusal(403, `the Origin ${quote(origin)} is not ${base}`);
  if (!url.startsWith('/')) throw new Refusal(400, `${quote(url)} is not a path`);
  const parsed = new URL(base + url);
  const given = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? parsed.searchParams.get('token');
  if (given !== null && timingSafeEqual(digest(given), digest(token))) return parsed;
  const advice = 'Use the one in the URL that floodlab printed, as ?token=… or as "Authorization: Bearer …"';
  throw new Refusal(401, `the token is ${given === null ? 'missing' : 'wrong'}. ${advice}`, {
    'WWW-Authenticate': 'Bearer',
  });
}

export async function jsonBody(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  // Read to the end even past the limit: a client that is cut off while it sends never sees the answer.
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((bytes += chunk.length) <= MAX_BODY_BYTES) chunks.push(chunk);
  if (bytes > MAX_BODY_BYTES) throw new Refusal(413, 'the body is over the limit of 1 MB');
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch (error) {
    throw new Refusal(400, `the body must be JSON, such as {"kill":"root"}: ${messageOf(error)}`);
  }
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
