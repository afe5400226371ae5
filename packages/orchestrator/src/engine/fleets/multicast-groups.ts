import { randomInt } from 'node:crypto';
import type { Trigger } from '@floodlab/node-agent';
import { Transport, type AirSetup, type Endpoint, SINK } from '@floodlab/node-agent/agent';
import { messageOf, RunError } from '../../base/errors.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import type { Mode } from './mode.ts';

/** Past this many sockets in one agent, one shared group is cheaper. */
const MAX_GROUPS = 128;

/** The run's multicast groups and port, and the orchestrator's own sockets, from which virtual time's triggers go out. */
export class MulticastGroups {
  private readonly run = randomInt(1, 2 ** 32);
  /** In 239.0.0.0/8, which is for local use. The low 10 bits tell senders apart. */
  private readonly prefix = `239.${randomInt(1, 255)}`;
  private readonly block = 4 * randomInt(1, 63);
  private readonly shared: boolean;
  private port = 0;
  /** One for each interface that agents have come in by. */
  private readonly sinks = new Map<string, Transport>();

  constructor(
    private readonly interference: InterferenceGraph,
    private readonly mode: Mode,
    sharedAir: boolean,
  ) {
    this.shared =
      sharedAir || process.platform === 'win32' || interference.sources.some((sources) => sources.length > MAX_GROUPS);
  }

  async open(host: string): Promise<void> {
    if (this.sinks.has(host)) return;
    const setup = this.socketsOf(SINK, []);
    const air = new Transport(setup, () => {});
    this.sinks.set(host, air);
    try {
      const { port } = await air.open(host);
      // The system chose this port as free, and holding it keeps it from being chosen for another run.
      setup.port = this.port ||= port;
    } catch (error) {
      throw new RunError(`UDP could not be used on ${host} (${messageOf(error)}). Try --transport unicast`);
    }
  }

  setupFor(node: number): AirSetup {
    const sources = this.interference.sources[node]!;
    return { ...this.socketsOf(node, [SINK, ...sources]), sources, lockstep: this.mode.time === 'virtual' };
  }

  /** For unicast: where the agents that came in by each interface are. */
  setPeers(peersVia: (host: string) => Endpoint[]): void {
    for (const [host, air] of this.sinks) air.peers = peersVia(host);
  }

  send(body: { trigger: Trigger } | { beacon: { sender: number } }): void {
    for (const air of this.sinks.values()) air.send(body);
  }

  async close(): Promise<void> {
    await Promise.all([...this.sinks.values()].map((air) => air.close()));
  }

  private socketsOf(sender: number, sources: number[]): Omit<AirSetup, 'sources' | 'lockstep'> {
    const { run, port, mode } = this;
    const listenGroups = [...new Set(sources.map((source) => this.group(source)))];
    return { run, multicast: mode.transport === 'multicast', port, sendGroup: this.group(sender), listenGroups };
  }

  private group(sender: number): string {
    const index = sender === SINK || this.shared ? 0 : sender + 1;
    return `${this.prefix}.${this.block + (index >> 8)}.${index & 0xff}`;
  }
}
