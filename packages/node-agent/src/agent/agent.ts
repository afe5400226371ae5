import type { Socket } from 'node:net';
import type { Report } from '../node/messages.ts';
import { type FromAgent, fromAgent, type Hello, type ToAgent, toAgent, WIRE_VERSION } from '../wire/control.ts';
import { Connection, type ConnectionListener } from './connection.ts';
import { describeError, loadProtocol } from './modules/load-protocol.ts';
import { SharedClock } from './shared-clock.ts';
import { Incarnation } from './incarnation.ts';
import { AirInterface } from './air-interface.ts';
import { ControlChannel } from './control-channel.ts';
import { type Reconnecting, Reconnector } from './reconnect.ts';

/** `lost`: the connection ended before the run was over. */
type AgentEnd = { how: 'finished' | 'lost'; reason?: string } | { how: 'refused' | 'failed'; reason: string };

interface AgentOptions {
  node: string;
  token: string;
  /** Called after each report. */
  reported?(): void;
  /** The address of the interface for frames, or `auto`. By default it is the one that leads to the orchestrator. */
  air?: string | undefined;
  /** Without it, the agent ends with its connection. */
  reconnecting?: Reconnecting;
}

/** By then the orchestrator has ended the run without this node. */
const OVERDUE_MS = 10_000;

/** Plays one node for the orchestrator at the other end of the socket. */
export function serveNode(socket: Socket, options: AgentOptions): Promise<AgentEnd> {
  return new Promise((resolve) => new Agent(socket, options, resolve));
}

class Agent {
  private readonly channel: ControlChannel<ToAgent, FromAgent>;
  private readonly hello: Hello;
  private readonly clock = new SharedClock(() => this.channel.send({ clockQuery: true }));
  private clockLearnt: Promise<void> | undefined;
  private air: AirInterface | undefined;
  private reconnector: Reconnector | undefined;
  private incarnation: Incarnation | undefined;
  /** While the node powers on: the messages for it that have come already, as they do after a reconnection. */
  private early: ToAgent[] | undefined;
  private end: AgentEnd = { how: 'lost' };

  constructor(
    socket: Socket,
    private readonly options: AgentOptions,
    private readonly ended: (end: AgentEnd) => void,
  ) {
    const { node, token, reconnecting } = options;
    const listener: ConnectionListener<ToAgent> = {
      message: (message) => this.handle(message),
      malformed: (reason) => this.leave({ how: 'failed', reason: `${reason}: is that a floodlab orchestrator?` }),
      closed: () => (this.end.how === 'lost' && this.reconnector?.expectsClose) || this.leave(this.end),
    };
    const connection = new Connection(socket, toAgent, fromAgent, listener);
    // It only tells processes apart, and loading node:crypto would slow every agent's start.
    const session = reconnecting ? Math.ceil((1 - Math.random()) * 2 ** 47) : 0;
    this.hello = { wireVersion: WIRE_VERSION, token, node, pid: process.pid, session, reconnects: false };
    this.channel = new ControlChannel(connection, session !== 0, listener);
    connection.send({ hello: this.hello });
  }

  private handle(message: ToAgent): void {
    if (message.grant) return this.incarnation?.handle(message);
    if (message.refusal) return this.leave({ how: 'refused', reason: message.refusal.reason });
    if (!this.air) this.admitted();
    if (message.setup) this.powerOn(message.setup).catch((error) => this.fail(error, message.setup));
    else if (message.clockMs) this.clock.answered(message.clockMs);
    else if (message.ping) this.channel.send({ pong: true });
    else if (message.powerOff) this.powerOff();
    else if (message.finish) this.stop({ how: 'finished' });
    else if (this.early) this.early.push(message);
    else this.incarnation?.handle(message);
  }

  private admitted(): void {
    const { air, reconnecting } = this.options;
    this.air = new AirInterface(this.channel.socket.localAddress ?? '127.0.0.1', air);
    if (!reconnecting) return;
    this.reconnector = new Reconnector(this.channel, this.hello, reconnecting, {
      isPastTheEnd: () => (this.incarnation?.overdueMs ?? 0) > OVERDUE_MS,
      giveUp: (reason) => this.leave({ how: 'lost', reason }),
    });
  }

  private async powerOn(setup: NonNullable<ToAgent['setup']>): Promise<void> {
    const early: ToAgent[] = (this.early = []);
    const boot = await loadProtocol(setup.mote.protocol);
    if (!setup.air.lockstep) await (this.clockLearnt ??= this.clock.learn());
    if (this.early !== early) return;
    const incarnation = (this.incarnation = new Incarnation(setup, boot, {
      air: this.air!,
      tell: (message) => {
        this.channel.send(message);
        if (message.report) this.options.reported?.();
      },
      clockMs: () => this.clock.nowMs(),
      failed: (error, report) => this.fail(error, setup, report),
    }));
    await incarnation.open().catch((error: Error) => {
      // Powering off closes sockets that were still being opened, and that error is expected.
      if (this.early !== early) return;
      const advice = setup.air.multicast ? '. If this network has no multicast, use --transport unicast' : '';
      throw new Error(`its UDP sockets could not be opened (${error.message})${advice}`);
    });
    if (this.early !== early) return;
    this.early = undefined;
    for (const message of early) incarnation.handle(message);
  }

  private powerOff(): void {
    void this.incarnation?.close();
    this.incarnation = this.early = undefined;
  }

  /** The agent then waits for the orchestrator to close the connection, which it does when it wants the process gone. */
  private stop(end: AgentEnd): void {
    this.end = end;
    this.reconnector?.stop();
    this.clock.stop();
    this.powerOff();
  }

  private fail(error: unknown, setup: ToAgent['setup'], report?: Report): void {
    if (this.end.how === 'finished') return;
    const reason = describeError(error, setup?.mote.protocol.module);
    this.stop({ how: 'failed', reason });
    this.channel.sendLast({ failure: { reason, report } });
    this.channel.socket.end();
  }

  private leave(end: AgentEnd): void {
    this.stop(end);
    this.channel.destroy();
    this.ended(end);
  }
}
