import type { Socket } from 'node:net';
import type { Report } from '../node/messages.ts';
import { type FromAgent, fromAgent, type ToAgent, toAgent, WIRE_VERSION } from '../wire/control.ts';
import { Connection } from './connection.ts';
import { describeError, loadProtocol } from './modules/load-protocol.ts';
import { SharedClock } from './shared-clock.ts';
import { Incarnation } from './incarnation.ts';

/** `lost`: the connection closed before the run was over. */
type AgentEnd = { how: 'finished' | 'lost' } | { how: 'refused' | 'failed'; reason: string };

/** Plays one node over a connection to the orchestrator, until that connection closes. */
export function serveNode(socket: Socket, node: string, token: string, reported?: () => void): Promise<AgentEnd> {
  return new Promise((resolve) => new Agent(socket, resolve, reported).join(node, token));
}

class Agent {
  private readonly connection: Connection<ToAgent, FromAgent>;
  private readonly clock = new SharedClock(() => this.connection.send({ clockQuery: true }));
  private clockLearnt: Promise<void> | undefined;
  private incarnation: Incarnation | undefined;
  private end: AgentEnd = { how: 'lost' };

  constructor(
    socket: Socket,
    ended: (end: AgentEnd) => void,
    private readonly reported?: () => void,
  ) {
    this.connection = new Connection(socket, toAgent, fromAgent, {
      message: (message) => this.handle(message),
      malformed: (reason) => this.leave({ how: 'failed', reason: `${reason}: is that a floodlab orchestrator?` }),
      closed: () => {
        this.clock.stop();
        this.powerOff();
        ended(this.end);
      },
    });
  }

  join(node: string, token: string): void {
    this.connection.send({ hello: { wireVersion: WIRE_VERSION, token, node, pid: process.pid } });
  }

  private handle(message: ToAgent): void {
    if (message.grant) this.incarnation?.handle(message);
    else if (message.setup) this.powerOn(message.setup).catch((error) => this.fail(error, message.setup));
    else if (message.clockMs) this.clock.answered(message.clockMs);
    else if (message.ping) this.connection.send({ pong: true });
    else if (message.powerOff) this.powerOff();
    else if (message.refusal) this.leave({ how: 'refused', reason: message.refusal.reason });
    else if (message.finish) this.finish();
    else this.incarnation?.handle(message);
  }

  private async powerOn(setup: NonNullable<ToAgent['setup']>): Promise<void> {
    const boot = await loadProtocol(setup.mote.protocol);
    if (!setup.air.lockstep) await (this.clockLearnt ??= this.clock.learn());
    if (this.connection.socket.destroyed || this.end.how === 'finished') return;
    this.incarnation = new Incarnation(setup, boot, {
      address: this.connection.socket.localAddress ?? '127.0.0.1',
      tell: (message) => {
        this.connection.send(message);
        if (message.report) this.reported?.();
      },
      clockMs: () => this.clock.nowMs(),
      failed: (error, report) => this.fail(error, setup, report),
    });
    const endpoint = await this.incarnation.air.open().catch((error: Error) => {
      const advice = setup.air.multicast ? '. If this network has no multicast, use --transport unicast' : '';
      throw new Error(`its UDP sockets could not be opened (${error.message})${advice}`);
    });
    this.connection.send({ ready: { endpoint } });
  }

  private powerOff(): void {
    void this.incarnation?.close();
    this.incarnation = undefined;
  }

  /** The orchestrator closes the connection when it wants the process gone. */
  private finish(): void {
    this.end = { how: 'finished' };
    this.clock.stop();
    this.powerOff();
  }

  private fail(error: unknown, setup: ToAgent['setup'], report?: Report): void {
    // Finishing closes sockets that were still being opened, and that error is expected.
    if (this.end.how === 'finished') return;
    const reason = describeError(error, setup?.mote.protocol.module);
    this.end = { how: 'failed', reason };
    this.powerOff();
    this.connection.end({ failure: { reason, report } });
  }

  private leave(end: AgentEnd): void {
    this.end = end;
    this.connection.socket.destroy();
  }
}
