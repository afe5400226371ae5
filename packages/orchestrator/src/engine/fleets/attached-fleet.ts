import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { parseEndpoint } from '../../base/endpoint.ts';
import { InputError, messageOf } from '../../base/errors.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import type { Mode } from './mode.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import type { AgentConnection } from './control-server.ts';
import type { FleetListener } from './fleet.ts';
import { RemoteFleet } from './remote-fleet.ts';

const REMINDER_TICKS = 5000 / TICK_MS;
const CLOSE_WAIT_MS = 2000;

/** Agents that somebody else starts, such as containers. */
export class AttachedFleet extends RemoteFleet {
  readonly timeoutS = 60;
  private allJoined = false;

  constructor(plan: Plan, interference: InterferenceGraph, mode: Mode, listener: FleetListener) {
    const token = mode.token || process.env.FLOODLAB_TOKEN || randomBytes(24).toString('hex');
    super(plan, interference, mode, listener, token);
  }

  canStart(node: number): boolean {
    return this.agents[node] !== undefined;
  }

  async spawn(nodes: number[]): Promise<void> {
    if (this.allJoined) return;
    const { listen, joinTimeoutS, token } = this.mode;
    const { host, port } = parseEndpoint(listen, '--listen', 0);
    const bound = await this.server.open(host, port).catch((error: unknown) => {
      throw new InputError(`--listen: ${listen} cannot be used: ${messageOf(error)}`);
    });
    const secret = token || process.env.FLOODLAB_TOKEN ? '…' : this.token;
    const address = `${host === '0.0.0.0' ? hostname() : host}:${bound.port}`;
    this.notice(`Agents join with: FLOODLAB_TOKEN=${secret} floodlab agent --join ${address} --node NAME`);
    let ticks = 0;
    await this.watchdog.until(
      () => nodes.filter((node) => !this.agents[node]),
      joinTimeoutS,
      (absent) => `no agent has joined for ${joinTimeoutS} s. Still missing: ${this.named(absent)}`,
      (absent) => ticks++ % REMINDER_TICKS === 0 && this.notice(`Waiting for ${this.named(absent)}.`),
    );
    this.allJoined = true;
    this.notice('Every agent has joined.');
  }

  /** The process is not ours to kill. It discards its mote and closes its sockets. */
  powerOff(node: number): void {
    const agent = this.agents[node];
    if (!agent) return;
    Object.assign(agent, { power: 'off', endpoint: undefined });
    this.send(node, { powerOff: true });
    this.watchdog.recheck();
  }

  /** A remote process cannot be inspected, so silence counts as a pause. An agent reports a hung protocol itself. */
  isStopped(): boolean {
    return true;
  }

  pids(): number[] {
    return [];
  }

  protected override sendFinish(connection: AgentConnection): void {
    const { socket } = connection;
    const { holdAgents } = this.mode;
    if (holdAgents) {
      connection.sendLast({ finish: true });
      socket.unref();
    } else super.sendFinish(connection);
    // A paused container neither reads nor closes its end.
    setTimeout(() => (!holdAgents || socket.writableLength > 0) && socket.destroy(), CLOSE_WAIT_MS).unref();
  }

  protected joined(node: number): void {
    // The ping tells the agent that it has been admitted.
    this.afterEarlierMessages(node, () => {});
    if (!this.allJoined) return;
    this.notice(`An agent has joined again for ${this.named([node])}.`);
    this.listener.returned(node);
  }

  protected left(node: number): void {
    this.notice(`The agent of ${this.named([node])} has gone.`);
    if (!this.allJoined) return;
    // Datagrams for a host that is gone stay in the sender's buffer while ARP retries, and can fill it.
    if (this.mode.transport === 'unicast') this.sendPeers([node]);
    this.listener.lost(node);
  }

  private notice(message: string): void {
    this.listener.emit({ type: 'notice', message });
  }
}
