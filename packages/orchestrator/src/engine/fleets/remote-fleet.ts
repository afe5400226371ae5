import type { Command, Envelope, MoteSetup, Trigger, TrueNs } from '@floodlab/node-agent';
import {
  ControlChannel,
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
export interface ConnectedAgent {
  channel: ControlChannel<FromAgent, ToAgent>;
  /** 0 for an agent that cannot reconnect. */
  session: number;
  /** The orchestrator's own address on the interface by which the agent connected. */
  localAddress: string;
  /** `starting` is from its setup until it is ready. */
  power: 'off' | 'starting' | 'on';
  endpoint?: Endpoint | undefined;
  /** Its frames use a network that the orchestrator need not be on. */
  separateAir?: boolean;
  /** It has heard a beacon from each of its sources. */
  checked: boolean;
  /** The frames of the grant that it is working on, in case the host drops one. */
  granted: Envelope[];
  /** The callbacks of the pings that it has not yet answered, oldest first. */
  pongs: (() => void)[];
}

const BEACON_WAIT_S = 5;
/** This many of one sender's frames in a row are no occasional drops. */
const CUT_OFF_AFTER_FRAMES = 20;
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
  /** By sender and receiver: the latest frame that had to be sent again, and how many in a row had. */
  private readonly resent = new Map<string, { number: number; inARow: number }>();
  private warnedOfCutOff = false;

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
  /** The agent has gone, and not by the orchestrator's doing. */
  protected abstract left(node: number): void;

  async powerOn(setups: MoteSetup[]): Promise<void> {
    const nodes = setups.map(({ address }) => address);
    for (const mote of setups) {
      const agent = this.agents[mote.address];
      if (!agent) continue;
      await this.groups.open(agent.localAddress);
      agent.power = 'starting';
      agent.channel.send({ setup: { mote, air: this.groups.setupFor(mote.address) } });
    }
    await this.watchdog.until(
      // In real time the run must go on. An agent that is cut off gets its messages when it is back.
      () => nodes.filter((node) => this.agents[node]?.power === 'starting' && !this.mayLag(node)),
      this.timeoutS,
      (late) => `${this.named(late)} did not get ready within ${this.timeoutS} s`,
    );
    if (this.airChecked) return;
    if (this.mode.transport === 'unicast') this.sendPeers(nodes);
    await this.checkAir(nodes);
  }

  command(node: number, command: Command): void {
    this.send(node, { command });
  }

  arm(trigger: Trigger): void {
    this.trigger = trigger;
    this.groups.send({ trigger });
    for (const agent of this.agents) if (agent?.separateAir) agent.channel.send({ repair: { envelopes: [], trigger } });
  }

  grant(node: number, untilNs: TrueNs, envelopes: Envelope[]): void {
    const agent = this.agents[node];
    if (!agent) return;
    agent.granted = envelopes;
    const [senders, numbers] = [envelopes.map(({ sender }) => sender), envelopes.map(({ number }) => number)];
    agent.channel.send({ grant: { untilNs, senders, numbers } });
  }

  go(node: number, go: Go): void {
    this.send(node, { go });
  }

  async close(): Promise<void> {
    this.closing = true;
    this.watchdog.end();
    this.server.close();
    for (const agent of this.agents) if (agent) this.sendFinish(agent.channel);
    await this.groups.close();
  }

  isUnreachable(_node: number): boolean {
    return false;
  }

  protected sendFinish(channel: ConnectedAgent['channel']): void {
    channel.sendLast({ finish: true });
    channel.socket.end();
  }

  /** The agent's connection has closed, and not at this end. */
  protected closed(node: number): void {
    this.drop(node);
  }

  protected drop(node: number): void {
    this.disconnect(node);
    this.left(node);
    this.watchdog.recheck();
  }

  protected send(node: number, message: ToAgent): void {
    this.agents[node]?.channel.send(message);
  }

  /** Calls back once the agent has acted on every earlier message. */
  protected afterEarlierMessages(node: number, then: () => void): void {
    this.agents[node]?.pongs.push(then);
    this.send(node, { ping: true });
  }

  protected disconnect(node: number): void {
    this.agents[node]?.channel.destroy();
    this.agents[node] = undefined;
  }

  protected named(nodes: number[]): string {
    return nodesCalled(nodes, this.plan.network.names);
  }

  private admit(hello: Hello, connection: AgentConnection): string | undefined {
    const { network } = this.plan;
    if (!network.has(hello.node)) return `the scenario has no node ${quote(hello.node)}`;
    const node = network.address(hello.node);
    if (hello.reconnects) return this.readmit(node, hello, connection);
    // The old agent may have died while it was cut off, and then nothing else would tell.
    if (this.isUnreachable(node)) this.drop(node);
    if (this.agents[node]) return `the name ${quote(hello.node)} is already taken`;
    const isCurrent = (): boolean => this.agents[node] === agent && !this.closing;
    const channel = new ControlChannel(connection, hello.session !== 0, {
      message: (message) => this.agents[node] === agent && this.handle(node, agent, message),
      malformed: (reason) => {
        this.listener.emit({ type: 'warning', message: `Dropped the agent of ${this.named([node])}: ${reason}.` });
        if (isCurrent()) this.drop(node);
      },
      closed: () => isCurrent() && this.closed(node),
    });
    const localAddress = connection.socket.localAddress ?? '127.0.0.1';
    const agent: ConnectedAgent = {
      channel,
      session: hello.session,
      localAddress,
      power: 'off',
      checked: false,
      granted: [],
      pongs: [],
    };
    this.agents[node] = agent;
    this.joined(node);
    this.watchdog.recheck();
    return undefined;
  }

  /** The agent may have given this connection up already, so the channel switches only once the agent has confirmed it. */
  private readmit(node: number, hello: Hello, connection: AgentConnection): string | undefined {
    const agent = this.agents[node];
    if (agent?.session !== hello.session)
      return `this run does not know the agent of ${quote(hello.node)}, or has counted it as dead`;
    const hangUp = (): void => void connection.socket.destroy();
    const confirmed = (message: FromAgent): void => {
      if (!message.resume || this.agents[node] !== agent || this.closing) return hangUp();
      connection.socket.ref();
      agent.channel.resumeOn(connection, message);
    };
    connection.listener = { message: confirmed, malformed: hangUp, closed() {} };
    connection.socket.unref();
    connection.send({ welcomeBack: true });
    return undefined;
  }

  private mayLag(node: number): boolean {
    return this.airChecked && this.mode.time === 'real' && this.isUnreachable(node);
  }

  private handle(node: number, agent: ConnectedAgent, message: FromAgent): void {
    if (message.report) {
      if (agent.power === 'on') this.listener.report(node, message.report);
    } else if (message.airStatus) {
      if (agent.power === 'on') this.listener.airStatus(node, message.airStatus);
    } else if (message.missing) {
      const envelopes = message.missing.places.flatMap((index) => agent.granted[index] ?? []);
      agent.channel.send({ repair: { envelopes, trigger: this.trigger } });
      for (const envelope of envelopes) this.noteResent(node, envelope);
    } else if (message.clockQuery) agent.channel.send({ clockMs: monotonicMs() });
    else if (message.pong) agent.pongs.shift()?.();
    else if (message.failure) {
      const { reason, report } = message.failure;
      this.listener.failed(crashOf(this.plan, node, reason, report));
    } else {
      if (message.checked) agent.checked = true;
      if (message.ready && agent.power !== 'off') {
        const { endpoint, separateAir } = message.ready;
        Object.assign(agent, { power: 'on', separateAir, endpoint: endpoint.port === 0 ? undefined : endpoint });
        if (this.airChecked && this.mode.transport === 'unicast') this.sendPeers([node]);
      }
      this.watchdog.recheck();
    }
  }

  private noteResent(node: number, { sender, number }: Envelope): void {
    const before = this.resent.get(`${sender} ${node}`);
    const inARow = before?.number === number - 1 ? before.inARow + 1 : 1;
    this.resent.set(`${sender} ${node}`, { number, inARow });
    if (inARow < CUT_OFF_AFTER_FRAMES || this.warnedOfCutOff) return;
    this.warnedOfCutOff = true;
    const message =
      `No datagram of ${this.named([sender])} reaches ${this.named([node])}. In virtual time its frames are sent again over ` +
      'the control connection, so a real fault of the network has no effect. To measure one, use --time real.';
    this.listener.emit({ type: 'warning', message });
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
      this.agents.flatMap(
        (agent) => (agent?.localAddress === localAddress && !agent.separateAir && agent.endpoint) || [],
      ),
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
