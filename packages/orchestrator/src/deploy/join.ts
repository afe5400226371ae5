import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Endpoint, serveNode } from '@floodlab/node-agent/agent';
import { InputError, RunError } from '../base/errors.ts';
import { printable, quote } from '../base/words.ts';
import { KEEP_ALIVE } from '../base/endpoint.ts';

interface JoinOptions {
  orchestrator: Endpoint;
  node: string;
  token: string;
  /** How long to keep trying. */
  timeoutS: number;
  /** How long to run on without the orchestrator, once it has answered. */
  reconnectTimeoutS: number;
  air: string | undefined;
  say: (message: string) => void;
}

const RETRY_MS = 500;
/** For a host that drops the attempt in silence, or a proxy with nothing behind it. */
const ANSWER_WAIT_MS = 10_000;

/** Plays one node of an attached fleet, from whenever its orchestrator is up to the end of the run. */
export async function joinRun(options: JoinOptions): Promise<void> {
  const { orchestrator, timeoutS } = options;
  const address = `${orchestrator.host}:${orchestrator.port}`;
  const deadlineMs = performance.now() + timeoutS * 1000;
  const told = new Set<string>();
  for (;;) {
    const failure = await attempt(options, address);
    if (failure === undefined) return;
    if (performance.now() >= deadlineMs) {
      throw new RunError(`no orchestrator answered at ${address} within ${timeoutS} s: ${failure}`);
    }
    if (!told.has(failure)) options.say(`Waiting for the orchestrator at ${address}: ${failure}.`);
    told.add(failure);
    await sleep(RETRY_MS);
  }
}

/** Resolves to why nobody answered, or to undefined once the run is over. */
async function attempt(options: JoinOptions, address: string): Promise<string | undefined> {
  const { orchestrator, node, token, air, say } = options;
  // IPv4, since by default the air uses the interface that this connection does.
  const socket = connect({ ...orchestrator, family: 4, timeout: ANSWER_WAIT_MS, ...KEEP_ALIVE });
  // By address, since a name may not resolve while the network is down.
  let { host } = orchestrator;
  socket.once('connect', () => (host = socket.remoteAddress ?? host));
  const reconnect = (): Socket => connect({ ...orchestrator, host, ...KEEP_ALIVE });
  const served = serveNode(socket, {
    node,
    token,
    air,
    reconnecting: { connect: reconnect, timeoutS: options.reconnectTimeoutS, say },
  });
  let failure = 'it does not answer';
  socket.on('timeout', () => socket.destroy());
  socket.on('error', (error) => {
    failure = describeFailure(error);
  });
  socket.once('data', () => {
    socket.setTimeout(0);
    // A refusal has closed the socket by now.
    if (!socket.destroyed) say(`Joined ${address} as node ${quote(node)}.`);
  });
  const end = await served;
  if (end.how === 'refused') throw new InputError(`${address} refused node ${quote(node)}: ${printable(end.reason)}`);
  if (end.how === 'failed') throw new RunError(`node ${quote(node)} failed: ${printable(end.reason)}`);
  if (end.how === 'finished') return undefined;
  if (socket.bytesRead === 0) return failure;
  const why = end.reason ? `: ${printable(end.reason)}` : '';
  throw new RunError(`the connection to the orchestrator at ${address} was lost before the end of the run${why}`);
}

function describeFailure({ code, syscall, message }: NodeJS.ErrnoException): string {
  if (syscall === 'getaddrinfo') return 'that name is not known';
  return code === 'ECONNREFUSED' ? 'nothing listens there' : message;
}
