import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { parseEndpoint } from '../../base/endpoint.ts';
import { InputError, messageOf, RunError } from '../../base/errors.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import type { Mode } from './mode.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import type { FleetListener } from './fleet.ts';
import { type ConnectedAgent, RemoteFleet } from './remote-fleet.ts';
import { withUnacknowledgedData } from './unacknowledged.ts';

const REMINDER_TICKS = 5000 / TICK_MS;
const CLOSE_WAIT_MS = 2000;
/** An agent that has been silent for this long is stopped or cut off. It takes a few more ticks to tell which. */
const SUSPECT_MS = 1000;
const UNREACHABLE_AFTER_TICKS = 2;
/** How long an agent has to reconnect once its old connection has been reset, before it counts as dead. */
const RESET_WAIT_MS = 3000;
/** Virtual time stands still while any node is cut off, so that ends the run soon. */
const VIRTUAL_OUTAGE_MS = 5000;

/** Agents that somebody else starts, such as containers. */
export class AttachedFleet extends RemoteFleet {
  readonly timeoutS = 60;
  private allJoined = false;
  private ticker: NodeJS.Timeout | undefined;
  /** By node: for how many ticks in a row its machine has acknowledged nothing. */
  private readonly unansweredTicks = new Map<number, number>();
  /** By node, while it is unreachable: how long ago its connection was reset. */
  private readonly resetMs = new Map<number, number>();

  constructor(plan: Plan, interference: InterferenceGraph, mode: Mode, listener: FleetListener) {
    const token = mode.token || process.env.FLOODLAB_TOKEN || randomBytes(24).toString('hex');
    super(plan, interference, mode, listener, token);
  }

  canStart(node: number): boolean {
    return this.agents[node] !== undefined && !this.isUnreachable(node);
  }

  async spawn(nodes: number[]): Promise<void> {
    if (this.allJoined) return;
    const { listen, joinTimeoutS, token } = this.mode;
    const { host, port } = parseEndpoint(listen, '--listen', 0);
    const bound = await this.server.open(host, port).catch((error: unknown) => {
      throw new InputError(`--listen: ${listen} cannot be used: ${messageOf(error)}`);
    });
    this.ticker = setInterval(() => this.tick(), TICK_MS);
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

  /** A remote process cannot be inspected, so silence on a live network counts as a pause. An agent reports a hung protocol itself. */
  isStopped(node: number): boolean {
    const silentMs = this.agents[node]?.session ? this.agents[node].channel.silentMs : Infinity;
    return !this.unansweredTicks.has(node) && silentMs > SUSPECT_MS;
  }

  override isUnreachable(node: number): boolean {
    return (this.unansweredTicks.get(node) ?? 0) >= UNREACHABLE_AFTER_TICKS;
  }

  override close(): Promise<void> {
    clearInterval(this.ticker);
    return super.close();
  }

  pids(): number[] {
    return [];
  }

  protected override sendFinish(channel: ConnectedAgent['channel']): void {
    const { socket } = channel;
    const { holdAgents } = this.mode;
    if (holdAgents) {
      channel.sendLast({ finish: true });
      socket.unref();
    } else super.sendFinish(channel);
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

  /** A connection that closes while the network is down says nothing of the process, unless its own machine reset it. */
  protected override closed(node: number): void {
    const { code } = (this.agents[node]!.channel.socket.errored ?? {}) as NodeJS.ErrnoException;
    if (!this.isUnreachable(node)) this.drop(node);
    else if (code === undefined || code === 'ECONNRESET' || code === 'EPIPE') this.resetMs.set(node, 0);
  }

  protected left(node: number): void {
    this.unansweredTicks.delete(node);
    this.resetMs.delete(node);
    this.notice(`The agent of ${this.named([node])} has gone.`);
    if (!this.allJoined) return;
    // Datagrams for a host that is gone stay in the sender's buffer while ARP retries, and can fill it.
    if (this.mode.transport === 'unicast') this.sendPeers([node]);
    this.listener.lost(node);
  }

  private tick(): void {
    const agents = [...this.agents.entries()].flatMap(([node, agent]) =>
      agent?.session ? { node, channel: agent.channel } : [],
    );
    const silent = agents.filter(({ channel }) => channel.silentMs >= SUSPECT_MS);
    // Before this tick's own messages, which cannot have been acknowledged yet.
    const unanswered = new Set(withUnacknowledgedData(silent.map(({ channel }) => channel.socket)));
    for (const { node, channel } of agents) {
      const wasUnreachable = this.isUnreachable(node);
      // Once it is cut off, only a message from the agent itself shows that it is back.
      if (unanswered.has(channel.socket) || (wasUnreachable && channel.silentMs >= SUSPECT_MS))
        this.cutOff(node, channel.silentMs);
      else {
        this.unansweredTicks.delete(node);
        this.resetMs.delete(node);
        if (wasUnreachable) this.notice(`In contact with ${this.named([node])} again.`);
      }
      channel.tick(TICK_MS);
    }
  }

  private cutOff(node: number, silentMs: number): void {
    const ticks = (this.unansweredTicks.get(node) ?? 0) + 1;
    this.unansweredTicks.set(node, ticks);
    if (ticks === UNREACHABLE_AFTER_TICKS) {
      this.notice(`The control connection to ${this.named([node])} is down. Waiting for it to come back.`);
      this.watchdog.recheck();
    }
    if (this.allJoined && this.mode.time === 'virtual' && silentMs >= VIRTUAL_OUTAGE_MS) {
      const reason = `the network to ${this.named([node])} has been down for ${VIRTUAL_OUTAGE_MS / 1000} s`;
      this.listener.failed(
        new RunError(
          `${reason}, and virtual time cannot go on without a node. To measure real faults, use --time real`,
        ),
      );
    }
    const resetMs = this.resetMs.get(node);
    if (resetMs === undefined) return;
    if (resetMs < RESET_WAIT_MS) this.resetMs.set(node, resetMs + TICK_MS);
    else this.drop(node);
  }

  private notice(message: string): void {
    this.listener.emit({ type: 'notice', message });
  }
}
