import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import type { Envelope, TrueNs } from '@floodlab/node-agent';
import { execa } from 'execa';
import { builtFile } from '../../base/package-files.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { printable } from '../../base/words.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import type { Mode } from './mode.ts';
import { type FleetListener, NodeError } from './fleet.ts';
import { Reaper } from './reaper.ts';
import { RemoteFleet } from './remote-fleet.ts';

interface Child {
  pid: number | undefined;
  signal(name: NodeJS.Signals): void;
  /** Wakes an agent that sleeps between grants. */
  signalGrant(): void;
  ended: Promise<void>;
  frozen: boolean;
}

/** Hundreds of agents share the host, so each keeps few threads. The agent sets V8's own flags, and says why. */
const NODE_FLAGS = ['--v8-pool-size=1'];
/** Starting all at once would leave the orchestrator no processor time to answer them. */
const STARTING_AT_ONCE = 8;
/** These come from a person or the system. Any other end is the agent's own fault. */
const KILL_SIGNALS = ['SIGKILL', 'SIGTERM'];
/** With more sources than this, an agent is faster if it sleeps through their datagrams. Only Linux has been tried. */
const FEW_SOURCES = 4;
const STDERR_KEPT = 2000;

/** One child process for each node, on this host. */
export class ProcessFleet extends RemoteFleet {
  readonly timeoutS = 10;
  private readonly children: (Child | undefined)[] = [];
  /** Includes those that have been killed and have not yet exited. */
  private readonly running = new Set<Child>();
  private readonly reaper = new Reaper();
  private port: number | undefined;

  constructor(plan: Plan, interference: InterferenceGraph, mode: Mode, listener: FleetListener) {
    super(plan, interference, mode, listener, randomBytes(24).toString('base64url'));
  }

  canStart(): boolean {
    return true;
  }

  async spawn(nodes: number[]): Promise<void> {
    this.port ??= (await this.server.open('127.0.0.1', 0)).port;
    const unstarted = [...nodes];
    const awaited = (): number[] => {
      const starting = nodes.filter((node) => this.children[node] && !this.agents[node]);
      while (!this.closing && starting.length < STARTING_AT_ONCE && unstarted.length > 0) {
        starting.push(unstarted[0]!);
        this.startProcess(unstarted.shift()!);
      }
      return [...starting, ...unstarted];
    };
    await this.watchdog.until(
      awaited,
      3 * this.timeoutS,
      (late) => `the process of ${this.named([late[0]!])} did not connect`,
    );
  }

  powerOff(node: number): void {
    this.children[node]?.signal('SIGKILL');
    this.children[node] = undefined;
    this.disconnect(node);
    this.watchdog.recheck();
  }

  override grant(node: number, untilNs: TrueNs, envelopes: Envelope[]): void {
    super.grant(node, untilNs, envelopes);
    this.children[node]?.signalGrant();
  }

  freeze(node: number, frozen: boolean): void {
    const child = this.children[node];
    if (!child || process.platform === 'win32') return;
    child.frozen = frozen;
    if (frozen) this.afterEarlierMessages(node, () => child.frozen && child.signal('SIGSTOP'));
    else child.signal('SIGCONT');
  }

  isStopped(node: number): boolean {
    if (process.platform !== 'linux') return true;
    try {
      return /\) [tT] /.test(readFileSync(`/proc/${this.children[node]?.pid}/stat`, 'utf8'));
    } catch {
      // It has just ended, which its exit will tell.
      return false;
    }
  }

  pids(): number[] {
    return [...this.running].flatMap(({ pid }) => pid ?? []);
  }

  override async close(): Promise<void> {
    await super.close();
    // An agent has nothing to save, and may be stopped or hung.
    for (const node of this.children.keys()) this.powerOff(node);
    await Promise.all([...this.running].map(({ ended }) => ended));
    await this.reaper.close();
  }

  protected joined(): void {}

  /** Nothing to do here: the process's exit status shows whether it was killed or crashed. */
  protected left(): void {}

  private startProcess(node: number): void {
    const grantSignal =
      this.mode.time === 'virtual' &&
      process.platform === 'linux' &&
      this.interference.sources[node]!.length > FEW_SOURCES;
    const subprocess = execa(
      process.execPath,
      [...NODE_FLAGS, builtFile('agent.cjs'), String(this.port), this.plan.network.names[node]!],
      // In a session of its own, so that Ctrl-C reaches the orchestrator alone, even while an agent is starting.
      {
        // An agent has no use for certificates, and Node takes longer to load them than to start.
        env: { FLOODLAB_TOKEN: this.token, FLOODLAB_GRANT_SIGNAL: String(grantSignal), NODE_EXTRA_CA_CERTS: undefined },
        stdio: ['ignore', 'ignore', 'pipe', grantSignal ? 'pipe' : 'ignore'],
        detached: process.platform !== 'win32',
        buffer: false,
        reject: false,
      },
    );
    let stderr = '';
    subprocess.stderr?.on('data', (chunk: Buffer) => {
      stderr = (stderr + chunk.toString()).slice(-STDERR_KEPT);
    });
    const { pid } = subprocess;
    const signalPipe = subprocess.stdio[3] as Duplex | null;
    signalPipe?.on('error', () => {});
    const ended = subprocess.then(({ exitCode = null, signal = null, originalMessage }) => {
      this.running.delete(child);
      this.reaper.watch(this.pids());
      if (pid) this.listener.emit({ type: 'exit', atNs: this.listener.nowNs(), node, pid, code: exitCode, signal });
      if (this.children[node] !== child || this.closing) return;
      this.powerOff(node);
      if (signal && KILL_SIGNALS.includes(signal)) return this.listener.lost(node);
      const how = pid ? `ended with ${signal ?? `status ${exitCode}`}` : `did not start (${originalMessage})`;
      const errorLine = stderr.split('\n').findLast((line) => /error/i.test(line));
      const detail = errorLine ? `: ${printable(errorLine.trim())}` : '';
      this.listener.failed(new NodeError(`${this.named([node])} crashed: its process ${how}${detail}`, [node]));
    });
    const child: Child = {
      pid,
      signal: (name) => subprocess.kill(name),
      signalGrant: () => signalPipe?.writable && signalPipe.write('.'),
      ended,
      frozen: false,
    };
    this.children[node] = child;
    this.running.add(child);
    this.reaper.watch(this.pids());
    if (pid) this.listener.emit({ type: 'spawn', atNs: this.listener.nowNs(), node, pid });
  }
}
