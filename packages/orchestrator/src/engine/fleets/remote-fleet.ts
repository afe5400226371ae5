import type { Command, Envelope, MoteSetup, Trigger, TrueNs } from '@floodlab/node-agent';
import {
  type Endpoint,
  type FromAgent,
  type Go,
  type Hello,
  monotonicMs,
  SINK,
  type ToAgent,
} from '@floodlab/node-agent/agent';
import type { Plan } from '../../scenario/plan/plan.ts';
import { nodesCalled, quote } from '../../base/words.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import type { Mode } from './mode.ts';
import { Watchdog } from '../../base/watchdog.ts';
import { MulticastGroups } from './multicast-groups.ts';
import { type AgentConnection, ControlServer } from './control-server.ts';
import { crashOf, type Fleet, type FleetListener } from './fleet.ts';

/** A node's agent, for as long as it is connected. */
interface ConnectedAgent {
  connection: AgentConnection;
  /** The orchestrator's own address on the interface by which the agent connected. */
  localAddress: string;
  /** `starting` is from its setup until it is ready. */
  power: 'off' | 'starting' | 'on';
  endpoint?: Endpoint;
  /** It has heard a beacon from each of its sources. */
  checked: boolean;
  /** The frames of the grant that it is working on, in case the host drops one. */
  granted: Envelope[];
  /** The callbacks of the pings that it has not yet answered, oldest first. */
  pongs: (() => void)[];
}

const BEACON_WAIT_S = 5;
const MAX_REFUSALS_SHOWN = 20;

/** Motes in other processes: their control connections and their air. Subclasses say where the processes come from. */
export abstract class RemoteFleet implements Fleet {
  readonly width: number = 4;
  readonly stallIsPause = true;
  abstract readonly timeoutS: number;
  protected readonly agents: (ConnectedAgent | undefined)[] = [];
  protected readonly server: ControlServer;
  protected readonly watchdog = new Watchdog();
  protected closing = false;
  private readonly groups: MulticastGroups;
  private trigger: Trigger = { everyNs: 0, throughNs: 0 };
  private airChecked = false;
  private refusals = 0;

  constructor(
    protected readonly plan: Plan,
    protected readonly interference: InterferenceGraph,
    protected readonly mode: Mode,
    protected readonly listener: FleetListener,
    protected readonly token: string,
  ) {
    this.groups = new MulticastGroups(interference, mode, plan.sharedAir);
    this.server = new ControlServer(token, {
      admit: (hello, connection) => this.admit(hello, connection),
      refused: (reason, address) => {
        if (++this.refusals > MAX_REFUSALS_SHOWN) return;
        listener.emit({ type: 'warning', message: `Refused a connection from ${address}: ${reason}.` });
      },
    });
  }

  abstract canStart(node: number): boolean;
  abstract spawn(nodes: number[]): Promise<void>;
  abstract powerOff(node: number): void;
  abstract isStopped(node: number): boolean;
  abstract pids(): number[];
  protected abstract joined(node: number): void;
  /** The agent's connection has closed, and not at this end. */
  protected abstract left(node: number): void;

  async powerOn(setups: MoteSetup[]): Promise<void> {
    const nodes = setups.map(({ address }) => address);
    for (const mote of setups) {
      const agent = this.agents[mote.address];
      if (!agent) continue;
      await this.groups.open(agent.localAddress);
      agent.power = 'starting';
      agent.connection.send({ setup: { mote, air: this.groups.setupFor(mote.address) } });
    }
    await this.watchdog.until(
      () => nodes.filter((node) => this.agents[node]?.power === 'starting'),
      this.timeoutS,
      (late) => `${this.named(late)} did not get ready within ${this.timeoutS} s`,
    );
    if (this.mode.transport === 'unicast') this.sendPeers(nodes);
    if (!this.airChecked) await this.checkAir(nodes);
  }

  command(node: number, command: Command): void {
    this.send(node, { command });
  }

  arm(trigger: Trigger): void {
    this.trigger = trigger;
    this.groups.send({ trigger });
  }

  grant(node: number, untilNs: TrueNs, envelopes: Envelope[]): void {
    const agent = this.agents[node];
    if (!agent) return;
    agent.granted = envelopes;
    const [senders, numbers] = [envelopes.map(({ sender }) => sender), envelopes.map(({ number }) => number)];
    agent.connection.send({ grant: { untilNs, senders, numbers } });
  }

  go(node: number, go: Go): void {
    this.send(node, { go });
  }

  async close(): Promise<void> {
    this.closing = true;
    this.watchdog.end();
    this.server.close();
    for (const agent of this.agents) if (agent) this.sendFinish(agent.connection);
    await this.groups.close();
  }

  protected sendFinish(connection: AgentConnection): void {
    connection.end({ finish: true });
  }

  protected send(node: number, message: ToAgent): void {
    this.agents[node]?.connection.send(message);
  }

  /** Calls back once the agent has acted on every earlier message. */
  protected afterEarlierMessages(node: number, then: () => void): void {
    this.agents[node]?.pongs.push(then);
    this.send(node, { ping: true });
  }

  protected disconnect(node: number): void {
    this.agents[node]?.connection.socket.destroy();
    this.agents[node] = undefined;
  }

  protected named(nodes: number[]): string {
    return nodesCalled(nodes, this.plan.network.names);
  }

  private admit(hello: Hello, connection: AgentConnection): string | undefined {
    const { network } = this.plan;
    if (!network.has(hello.node)) return `the scenario has no node ${quote(hello.node)}`;
    const node = network.address(hello.node);
    if (this.agents[node]) return `the name ${quote(hello.node)} is already taken`;
    const localAddress = connection.socket.localAddress ?? '127.0.0.1';
    const agent: ConnectedAgent = { connection, localAddress, power: 'off', checked: false, granted: [], pongs: [] };
    this.agents[node] = agent;
    const closed = (): void => {
      if (this.agents[node] !== agent || this.closing) return;
      this.disconnect(node);
      this.left(node);
      this.watchdog.recheck();
    };
    connection.listener = {
      message: (message) => this.agents[node] === agent && this.handle(node, agent, message),
      malformed: (reason) => {
        this.listener.emit({ type: 'warning', message: `Dropped the agent of ${this.named([node])}: ${reason}.` });
        closed();
      },
      closed,
    };
    this.joined(node);
    this.watchdog.recheck();
    return undefined;
  }

  private handle(node: number, agent: ConnectedAgent, message: FromAgent): void {
    if (message.report) {
      if (agent.power === 'on') this.listener.report(node, message.report);
    } else if (message.missing) {
      const envelopes = message.missing.places.flatMap((index) => agent.granted[index] ?? []);
      agent.connection.send({ repair: { envelopes, trigger: this.trigger } });
    } else if (message.clockQuery) agent.connection.send({ clockMs: monotonicMs() });
    else if (message.pong) agent.pongs.shift()?.();
    else if (message.failure) {
      const { reason, report } = message.failure;
      this.listener.failed(crashOf(this.plan, node, reason, report));
    } else {
      if (message.checked) agent.checked = true;
      if (message.ready && agent.power === 'starting')
        Object.assign(agent, { power: 'on', endpoint: message.ready.endpoint });
      this.watchdog.recheck();
    }
  }

  /** Unicast: tells the new nodes and their sources where their listeners are. */
  protected sendPeers(nodes: number[]): void {
    const { sources, listeners } = this.interference;
    for (const sender of new Set(nodes.flatMap((node) => [node, ...sources[node]!]))) {
      this.send(sender, {
        peers: { endpoints: listeners[sender]!.flatMap((node) => this.agents[node]?.endpoint ?? []) },
      });
    }
    this.groups.setPeers((localAddress) =>
      this.agents.flatMap((agent) => (agent?.localAddress === localAddress && agent.endpoint) || []),
    );
  }

  /** Without this, a network that drops everything would look like a very slow run, or like a protocol that fails. */
  private async checkAir(nodes: number[]): Promise<void> {
    this.airChecked = true;
    const { sources } = this.interference;
    const isDeaf = (node: number): boolean =>
      this.agents[node]?.checked === false && sources[node]!.every((source) => this.agents[source]);
    const beacons = (): void => {
      this.groups.send({ beacon: { sender: SINK } });
      for (const source of new Set(nodes.filter(isDeaf).flatMap((node) => sources[node]!)))
        this.send(source, { check: true });
    };
    const advice =
      this.mode.transport === 'multicast'
        ? 'This network seems to carry no multicast. Use --transport unicast'
        : 'Check that the agents and the orchestrator can reach each other by UDP';
    beacons();
    await this.watchdog.until(
      () => nodes.filter(isDeaf),
      BEACON_WAIT_S,
      (deaf) => `start-up datagrams did not reach ${this.named(deaf)}. ${advice}`,
      beacons,
    );
  }
}
