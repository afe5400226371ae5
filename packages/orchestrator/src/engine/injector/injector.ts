import type { MoteSetup, TrueNs } from '@floodlab/node-agent';
import { InputError, KeyError } from '../../base/errors.ts';
import { mainRoots, reachOf } from '../../network/reach.ts';
import { inOrder } from '../../scenario/plan/check-events.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { formatDuration } from '../../base/units.ts';
import { quote } from '../../base/words.ts';
import type { Fleet } from '../fleets/fleet.ts';
import type { Mode } from '../fleets/mode.ts';
import type { Sequencer } from '../../events/sequencer.ts';
import { World } from '../../network/world.ts';
import { type Action, applyFault, type Fault, formOf, kindOf, nodesOf, resolveAction } from '../../faults/faults.ts';
import type { Origin } from '../../faults/kinds/kind.ts';

/** What the scheduler must know of a fault. */
export interface FaultHooks {
  /** The true time at which a fault that was due at `dueNs` takes effect. */
  timeOf(dueNs: TrueNs): TrueNs;
  started(node: number, bootNs: TrueNs): void;
  /** `commanded` are the nodes whose motes were told something. */
  applied(fault: Fault, atNs: TrueNs, commanded: number[]): void;
}

interface ScheduledFault {
  atNs: TrueNs;
  origin: Origin;
  /** Worked out only when due, since `root` means whoever is root then. */
  fault(): Fault;
}

/** The part of a fault that can happen now, and the reasons why the rest cannot. */
interface Screened {
  possible: Fault | undefined;
  obstacles: string[];
}

/** While a node walks, which links connect is worked out this often in a period, and at each trigger. */
const RELINKS_A_PERIOD = 10;

/** Powers nodes on and carries out faults, in the same way for every fleet and both kinds of time. */
export class FaultInjector {
  /** As far as the nodes have reported, which is ahead of what observers have seen. */
  readonly world: World;
  /** Latest first. */
  private readonly pending: ScheduledFault[];
  private readonly incarnations: number[];
  /** By address: what it runs at its next power-on. */
  private readonly protocols: MoteSetup['protocol'][];
  /** By address: when it was first powered on. Undefined if it was killed before that. */
  private readonly firstBootNs: (TrueNs | undefined)[] = [];
  /** The pause that each node is in. */
  private readonly pauses: (Fault | undefined)[] = [];
  private readonly liveChecks = new Map<Fault['kind'], ((fault: Fault) => void) | undefined>();
  /** When to work out again which links connect, as a node moves or a jammer ends. */
  private relinkNs: TrueNs = Infinity;

  constructor(
    private readonly plan: Plan,
    private readonly mode: Mode,
    private readonly fleet: Fleet,
    private readonly sequencer: Sequencer,
    private readonly hooks: FaultHooks,
    private readonly warn: (message: string) => void,
  ) {
    this.world = new World(plan.network);
    this.protocols = [...plan.firstProtocols];
    this.incarnations = plan.network.names.map(() => 0);
    this.pending = inOrder(plan.scenario.events)
      .map(({ atNs, event }): ScheduledFault => ({ atNs, origin: 'scenario', fault: () => this.resolve(event) }))
      .reverse();
    if (this.world.channel) this.planRelink(0);
  }

  get nextNs(): TrueNs {
    return Math.min(this.pending.at(-1)?.atNs ?? Infinity, this.relinkNs);
  }

  startAll(): Promise<void> {
    return this.start([...this.incarnations.keys()], (node) => this.plan.bootsNs[node]!);
  }

  /** Queues a fault for the first chance. Throws if it cannot happen as things stand. */
  request(action: Action): void {
    if (typeof action.temperature === 'object')
      throw new KeyError(['temperature'], 'a file can be named only in a scenario');
    const [form, fault] = [formOf(action), this.resolve(action)];
    const obstacle = form.needs?.(this.plan.scenario) ?? this.screen(fault).obstacles[0];
    if (obstacle) throw new InputError(obstacle);
    if (!this.liveChecks.has(fault.kind)) this.liveChecks.set(fault.kind, form.liveCheck?.(this.plan.network));
    this.liveChecks.get(fault.kind)?.(fault);
    this.schedule({ atNs: 0, origin: 'live', fault: () => fault });
  }

  /** Restarts a dead node whose agent was started again from outside the run. */
  rejoin(node: number): void {
    const fault = (): Fault => ({ kind: 'restart', nodes: this.world.state(node) === 'dead' ? [node] : [] });
    this.schedule({ atNs: 0, origin: 'outside', fault });
  }

  async injectThrough(nowNs: TrueNs): Promise<void> {
    while (this.nextNs <= nowNs) {
      if (this.relinkNs === this.nextNs) {
        this.apply({ kind: 'relink' }, this.hooks.timeOf(this.relinkNs), 'scenario');
        continue;
      }
      const due = this.pending.pop()!;
      const atNs = this.hooks.timeOf(due.atNs);
      const { possible, obstacles } = this.screenDue(due);
      if (due.origin !== 'outside') {
        for (const obstacle of obstacles) this.warn(`Skipped at ${formatDuration(atNs)}: ${obstacle}.`);
      }
      if (!possible) continue;
      const running = nodesOf(possible).filter((node) => this.world.state(node) !== 'dead');
      if (kindOf(possible).killsFirst?.(possible) && running.length > 0)
        this.apply({ kind: 'kill', nodes: running }, atNs, due.origin);
      this.apply(possible, atNs, due.origin);
      if (kindOf(possible).leaves === 'starting') await this.start(nodesOf(possible), () => this.hooks.timeOf(atNs));
    }
  }

  /** Records a fault that came from outside the run, such as a killed process. */
  recordOutside(fault: Fault, atNs: TrueNs): void {
    const { possible } = this.screen(fault);
    if (possible) this.record(possible, atNs, 'outside');
  }

  private resolve(action: Action): Fault {
    const { world } = this;
    const leaders = world.roots();
    const roots = leaders.length > 1 ? mainRoots(world, reachOf(world)) : leaders;
    return resolveAction(action, this.plan.network, { roots, dead: world.nodesThatAre('dead') }, this.plan.traces);
  }

  /** After those already queued for the same time. */
  private schedule(due: ScheduledFault): void {
    this.pending.splice(this.pending.findLastIndex(({ atNs }) => atNs > due.atNs) + 1, 0, due);
  }

  /** An event that names `root` can turn out to be impossible, such as a partition when every node leads. */
  private screenDue(due: ScheduledFault): Screened {
    try {
      return this.screen(due.fault());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { possible: undefined, obstacles: [error.message] };
    }
  }

  private screen(fault: Fault): Screened {
    const kind = kindOf(fault);
    const conflict = kind.conflict?.(fault, this.world);
    if (conflict) return { possible: undefined, obstacles: [conflict] };
    if (!('nodes' in fault)) return { possible: fault, obstacles: [] };
    const obstacles: string[] = [];
    const nodes = fault.nodes.filter((node) => {
      const state = kind.killsFirst?.(fault) ? undefined : kind.refuses?.(this.world.state(node));
      const hasNoAgent = kind.leaves === 'starting' && !this.fleet.canStart(node);
      const obstacle = state ? `it is ${state}` : hasNoAgent && 'no agent has joined for it';
      if (obstacle) obstacles.push(`cannot ${fault.kind} node ${quote(this.plan.network.names[node]!)}: ${obstacle}`);
      return !obstacle;
    });
    if (fault.nodes.length === 0 && kind.event) {
      obstacles.push(
        kind.leaves === 'starting' && !kind.killsFirst?.(fault)
          ? 'no node is dead'
          : `there is no root for "${fault.kind}" to act on`,
      );
    }
    return { possible: nodes.length > 0 ? { ...fault, nodes } : undefined, obstacles };
  }

  private apply(fault: Fault, atNs: TrueNs, origin: Origin): void {
    const { fleet, world } = this;
    const [{ leaves, command }, nodes] = [kindOf(fault), nodesOf(fault)];
    if (leaves === 'dead') for (const node of nodes) fleet.powerOff(node);
    const { told, relinked } = this.record(fault, atNs, origin);
    for (const node of told) fleet.command(node, { atNs, ...command!.of(fault, node, atNs) });
    for (const node of relinked) fleet.command(node, { atNs, links: { all: world.linksInto(node) } });
    if (fault.kind === 'restart' && fault.protocol)
      for (const node of nodes) this.protocols[node] = this.plan.protocolFor(fault.protocol);
    if (fault.kind === 'pause') this.scheduleResume(fault, atNs + fault.forNs, origin);
    if (this.mode.time === 'real' && (leaves === 'paused' || leaves === 'up')) {
      for (const node of nodes) fleet.freeze?.(node, leaves === 'paused');
    }
  }

  /** Ahead of other events at that time, which may want to pause the node again. */
  private scheduleResume(pause: Fault, atNs: TrueNs, origin: Origin): void {
    const fault = (): Fault => ({
      kind: 'resume',
      nodes: nodesOf(pause).filter((node) => this.pauses[node] === pause),
    });
    this.pending.splice(this.pending.findLastIndex((due) => due.atNs >= atNs) + 1, 0, { atNs, origin, fault });
  }

  /** Returns the live nodes whose motes are to be given the fault's own command, and those that are to be given their links. */
  private record(fault: Fault, atNs: TrueNs, origin: Origin): { told: number[]; relinked: number[] } {
    const [{ leaves, command, entry }, nodes] = [kindOf(fault), nodesOf(fault)];
    if (leaves) for (const node of nodes) this.pauses[node] = leaves === 'paused' ? fault : undefined;
    if (leaves === 'dead') {
      this.sequencer.forget(nodes, atNs);
      for (const node of nodes) if (this.firstBootNs[node]! >= atNs) this.firstBootNs[node] = undefined;
    }
    const changed = applyFault(fault, this.world, atNs);
    if (this.world.channel && (fault.kind === 'relink' || kindOf(fault).redraws?.(fault))) this.planRelink(atNs);
    const isLive = (node: number): boolean => this.world.state(node) !== 'dead';
    const told = command ? (command.to?.(this.plan.network) ?? nodes).filter(isLive) : [];
    const relinked = changed.filter(isLive);
    // A step of a walk that changes no link disturbs nothing.
    if (entry || changed.length > 0) {
      this.sequencer.add({ type: 'fault', atNs, fault, origin });
      this.hooks.applied(fault, atNs, [...new Set([...told, ...relinked])]);
    }
    return { told, relinked };
  }

  private planRelink(nowNs: TrueNs): void {
    const { everyNs, periodNs, durationNs } = this.plan;
    const { isMoving, nextEndNs } = this.world.channel!;
    const stepsNs = isMoving ? [everyNs, Math.ceil(periodNs / RELINKS_A_PERIOD)] : [];
    const atNs = Math.min(nextEndNs, ...stepsNs.map((stepNs) => (Math.floor(nowNs / stepNs) + 1) * stepNs));
    this.relinkNs = atNs < durationNs ? atNs : Infinity;
  }

  private async start(nodes: number[], bootOf: (node: number) => TrueNs): Promise<void> {
    const survives = (node: number): boolean => this.world.state(node) !== 'dead';
    await this.fleet.spawn(nodes);
    const setups = nodes.filter(survives).map((node) => this.setupOf(node, bootOf(node)));
    await this.fleet.powerOn(setups);
    for (const { address: node, bootNs } of setups) {
      if (!survives(node)) continue;
      const boot = { type: 'boot', atNs: bootNs, node } as const;
      this.firstBootNs[node] ??= bootNs;
      this.world.boot(node);
      this.sequencer.add(boot);
      this.hooks.started(node, bootNs);
    }
  }

  private tracksAround(address: number): MoteSetup['radio']['tracks'] {
    const { tracks, incoming, links } = this.plan.network;
    if (tracks.length === 0) return undefined;
    const nodes = [address, ...incoming[address]!.map((index) => links[index]!.from)];
    return nodes.flatMap((node) => (tracks[node] ? { node, ...tracks[node] } : []));
  }

  private setupOf(address: number, bootNs: TrueNs): MoteSetup {
    const { scenario, crystal, sharedAir, skewsPpm, stamping } = this.plan;
    return {
      address,
      seed: scenario.seed,
      incarnation: this.incarnations[address]!++,
      hasRunBefore: this.firstBootNs[address] !== undefined,
      bootNs,
      crystal: { ...crystal, skewPpm: skewsPpm.get(address), ramps: this.world.ramps[address]! },
      radio: {
        csma: scenario.radio.csma,
        sharedAir,
        hostStamps: this.mode.stamps === 'host',
        physical: this.plan.network.physical?.setup,
        jammers: this.world.channel?.jammersAt(address),
        tracks: this.tracksAround(address),
      },
      links: this.world.linksInto(address),
      stamping,
      referenceAheadNs: this.world.referenceAheadNs,
      protocol: this.protocols[address]!,
    };
  }
}
