import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import {
  Connection,
  type FromAgent,
  fromAgent,
  type Hello,
  type ToAgent,
  toAgent,
  WIRE_VERSION,
} from '@floodlab/node-agent/agent';
import { KEEP_ALIVE } from '../../base/endpoint.ts';

export type AgentConnection = Connection<FromAgent, ToAgent>;

interface JoinListener {
  /** Takes over the connection, or returns why not. */
  admit(hello: Hello, connection: AgentConnection): string | undefined;
  refused(reason: string, address: string): void;
}

const MAX_REPORT_BYTES = 16 * 2 ** 20;
const MAX_HELLO_BYTES = 4096;
/** Long, because a thousand agents starting at once each get little of the processor. */
const HELLO_WAIT_MS = 60_000;
const MAX_UNIDENTIFIED = 2000;

/** The control port. It passes a connection on only after a hello with the right token and wire version. */
export class ControlServer {
  private readonly server = createServer(KEEP_ALIVE, (socket) => this.accept(socket));
  private readonly unidentified = new Set<Socket>();

  constructor(
    private readonly token: string,
    private readonly listener: JoinListener,
  ) {}

  async open(host: string, port: number): Promise<AddressInfo> {
    this.server.listen({ host, port, backlog: 2048 });
    await once(this.server, 'listening');
    // Out of descriptors, say. The agent concerned finds its connection closed.
    this.server.on('error', (error) => this.listener.refused(error.message, 'an unknown address'));
    return this.server.address() as AddressInfo;
  }

  close(): void {
    this.server.close();
    for (const socket of this.unidentified) socket.destroy();
  }

  private accept(socket: Socket): void {
    if (this.unidentified.size === MAX_UNIDENTIFIED) this.unidentified.values().next().value?.destroy();
    this.unidentified.add(socket);
    const timeout = setTimeout(() => socket.destroy(), HELLO_WAIT_MS);
    const forget = (): void => {
      clearTimeout(timeout);
      this.unidentified.delete(socket);
    };
    const refuse = (reason: string): void => {
      this.listener.refused(reason, socket.remoteAddress ?? 'an unknown address');
      connection.end({ refusal: { reason } });
    };
    const connection: AgentConnection = new Connection(socket, fromAgent, toAgent, {
      message: ({ hello }) => {
        const reason = hello ? (this.check(hello) ?? this.listener.admit(hello, connection)) : 'it did not say hello';
        if (reason) return refuse(reason);
        connection.maxBytes = MAX_REPORT_BYTES;
        forget();
      },
      malformed: refuse,
      closed: forget,
    });
    connection.maxBytes = MAX_HELLO_BYTES;
  }

  private check({ token, wireVersion }: Hello): string | undefined {
    if (!timingSafeEqual(digest(token), digest(this.token))) return 'the token is wrong';
    if (wireVersion === WIRE_VERSION) return undefined;
    return `the agent speaks wire version ${wireVersion} and the orchestrator ${WIRE_VERSION}. Use one floodlab for both`;
  }
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
