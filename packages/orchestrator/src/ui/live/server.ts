import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as z from 'zod';
import { InputError, messageOf } from '../../base/errors.ts';
import { validate } from '../../base/fields.ts';
import { builtFile } from '../../base/package-files.ts';
import type { Session } from '../../engine/session.ts';
import { quote } from '../../base/words.ts';
import type { LiveNetwork } from './api.ts';
import { admit, jsonBody, Refusal } from './guard.ts';
import { LIVE_POLICY, livePage } from './page.ts';
import { LiveView } from './view.ts';

const LOOPBACK = '127.0.0.1';
const JSON_TYPE = 'application/json';
/** A connection that neither sends nor reads for this long is dropped. */
const IDLE_MS = 30_000;
const SPEEDS = 'expected a number from 0.001 to 1,000,000';
const speedSchema = z.strictObject({ speed: z.number(SPEEDS).min(0.001, SPEEDS).max(1e6, SPEEDS).nullable() });
const pauseSchema = z.strictObject({ paused: z.boolean('expected true or false') });
const ACCEPTED = { status: 202, type: JSON_TYPE, body: `${JSON.stringify({ accepted: true })}\n` };

interface Answer {
  status?: number;
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
}

type Route = [method: 'GET' | 'POST', answer: (request: IncomingMessage) => Answer | Promise<Answer>];

/** The live page and its API. */
export class LiveServer {
  private view: LiveView | undefined;
  private readonly token = randomBytes(16).toString('hex');
  private readonly routes = new Map<string, Route>();
  // A missing Host is refused by `admit`, which says why.
  private readonly server: Server = createServer(
    { requireHostHeader: false },
    (request, response) => void this.handle(request, response),
  );

  /** A port of 0 takes any that is free. */
  async listen(port: number): Promise<void> {
    try {
      await once(this.server.setTimeout(IDLE_MS).listen(port, LOOPBACK), 'listening');
    } catch (error) {
      throw new InputError(`the live page cannot be served on port ${port}: ${messageOf(error)}`);
    }
    // The run keeps the process alive. A failure to accept one connection is no reason to end it.
    this.server.unref().on('error', () => {});
  }

  /** Each node's error to its root at a trigger, with NaN for none. */
  setErrors(errorsNs: readonly number[]): void {
    this.view?.setErrors(errorsNs);
  }

  /** Call before the session runs. Gives the page's URL. */
  show(session: Session, about: Pick<LiveNetwork, 'title' | 'folder'>): string {
    const view = new LiveView(session, about);
    session.attach(view);
    session.onReport = (node, report) => view.count(node, report);
    this.view = view;
    const [page, script] = [livePage(about.title, this.token), readFileSync(builtFile('live.js'))];
    this.routes
      .set('/', ['GET', () => ({ type: 'text/html', body: page })])
      .set('/live.js', ['GET', () => ({ type: 'text/javascript', body: script })])
      .set('/api/network', ['GET', () => ({ type: JSON_TYPE, body: view.json('network') })])
      .set('/api/state', ['GET', () => ({ type: JSON_TYPE, body: view.json('state') })])
      .set('/api/speed', ['POST', async (request) => pace(view, await jsonBody(request))])
      .set('/api/pause', ['POST', async (request) => pause(view, await jsonBody(request))])
      .set('/api/events', ['POST', async (request) => act(session, await jsonBody(request))]);
    return `http://${LOOPBACK}:${(this.server.address() as AddressInfo).port}/?token=${this.token}`;
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status = 200, type, body, headers } = await this.answer(request).catch(failure);
    response.writeHead(status, {
      'Content-Type': `${type}; charset=utf-8`,
      'Content-Length': Buffer.byteLength(body),
      'Content-Security-Policy': `${LIVE_POLICY}; frame-ancestors 'none'`,
      'Cache-Control': 'no-store',
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      ...headers,
    });
    response.end(body);
  }

  private async answer(request: IncomingMessage): Promise<Answer> {
    const { pathname } = admit(request, this.token);
    const route = this.routes.get(pathname);
    if (!route)
      throw new Refusal(404, `there is no ${quote(pathname)}. The paths are ${[...this.routes.keys()].join(', ')}`);
    const [method, answer] = route;
    if (request.method !== method)
      throw new Refusal(405, `${pathname} takes ${method}, not ${request.method}`, { Allow: method });
    return answer(request);
  }
}

function act(session: Session, action: unknown): Answer {
  if (Object.hasOwn(Object(action), 'at')) throw new InputError('an event takes effect at once: leave out "at"');
  session.act(action);
  return ACCEPTED;
}

function pace(view: LiveView, body: unknown): Answer {
  view.setSpeed(validate(speedSchema, body).speed);
  return ACCEPTED;
}

function pause(view: LiveView, body: unknown): Answer {
  view.setPaused(validate(pauseSchema, body).paused);
  return ACCEPTED;
}

function failure(error: unknown): Answer {
  const { status, headers } =
    error instanceof Refusal ? error : { status: error instanceof InputError ? 422 : 500, headers: {} };
  return { status, headers, type: JSON_TYPE, body: `${JSON.stringify({ error: messageOf(error) })}\n` };
}
