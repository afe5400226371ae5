import type { MoteSetup, Ramp, TrueNs } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { mainRoots, reachOf } from '../../events/reach.ts';
import { type Fault, inOrder, resolveAction } from '../../scenario/plan/faults.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { Action } from '../../scenario/schema/scenario.ts';
import { formatDuration } from '../../base/units.ts';
import { quote } from '../../base/words.ts';
import type { Origin } from '../../events/events.ts';
import type { Fleet } from '../fleets/fleet.ts';
import type { Mode } from '../fleets/mode.ts';
import type { Sequencer } from '../../events/sequencer.ts';
import { jammerOf } from '../../events/channel.ts';
import { LiveLimits } from './live-limits.ts';
import { linkedAlready } from '../../scenario/plan/radio-faults.ts';
import { World } from '../../events/world.ts';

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
  /** By address: its earliest power-on that no kill forestalled. */
  private readonly firstBootNs: (TrueNs | undefined)[] = [];
  private readonly ramps: Ramp[][];
  /** The pause that each node is in. */
  private readonly pauses: (Fault | undefined)[] = [];
  private readonly liveLimits: LiveLimits;
  /** When other links may next connect, with no event to say so. */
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
    this.liveLimits = new LiveLimits(plan.network);
    this.incarnations = plan.network.names.map(() => 0);
    this.ramps = plan.network.names.map(() => []);
    this.pending = inOrder(plan.scenario.events)
      .map(({ atNs, event }): ScheduledFault => ({ atNs, origin: 'scenario', fault: () => this.resolve(event) }))
      .reverse();
  }

  get nextNs(): TrueNs {
    return Math.min(this.pending.at(-1)?.atNs ?? Infinity, this.relinkNs);
  }

  startAll(): Promise<void> {
    return this.start([...this.incarnations.keys()], (node) => this.plan.bootsNs[node]!);
  }

  /** Queues a fault for the first chance. Throws if it cannot happen as things stand. */
  request(action: Action): void {
    const fault = this.resolve(action);
    if (fault.kind === 'stepReference' && !this.plan.scenario.protocol.externalClock) {
      throw new InputError('there is no reference without protocol.externalClock: true');
    }
    const [obstacle] = this.screen(fault).obstacles;
    if (obstacle) throw new InputError(obstacle);
    this.liveLimits.admit(fault);
    this.schedule({ atNs: 0, origin: 'live', fault: () => fault });
  }

  /** An agent has come back by somebody else's doing. */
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
      this.apply(possible, atNs, due.origin);
      if (possible.kind === 'restart') await this.start(possible.nodes, () => this.hooks.timeOf(atNs));
    }
  }

  /** Records a fault that has happened already, by somebody else's hand. */
  recordOutside(fault: Fault, atNs: TrueNs): void {
    const { possible } = this.screen(fault);
    if (possible) this.record(possible, atNs, 'outside', []);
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
    if (!('nodes' in fault)) return { possible: fault, obstacles: [] };
    if (fault.kind === 'connect' && !this.world.channel) {
      const { network } = this.plan;
      const there = network.placesBetween(fault.nodes).filter((place) => !this.world.links[place]!.absent);
      if (there.length === 2) return { possible: undefined, obstacles: [linkedAlready(fault.nodes, network)] };
    }
    const obstacles: string[] = [];
    const nodes = fault.nodes.filter((node) => {
      const obstacle = this.obstacleTo(fault.kind, node);
      if (obstacle) obstacles.push(`cannot ${fault.kind} node ${quote(this.plan.network.names[node]!)}: ${obstacle}`);
      return !obstacle;
    });
    if (fault.nodes.length === 0 && fault.kind !== 'resume') {
      obstacles.push(fault.kind === 'restart' ? 'no node is dead' : `there is no root for "${fault.kind}" to act on`);
    }
    return { possible: nodes.length > 0 ? { ...fault, nodes } : undefined, obstacles };
  }

  private obstacleTo(kind: Fault['kind'], node: number): string | undefined {
    const state = this.world.state(node);
    if ((kind === 'kill' || kind === 'pause') && state === 'dead') return 'it is dead';
    if (kind === 'pause' && state === 'paused') return 'it is paused already';
    if (kind === 'restart' && state !== 'dead') return 'it is running';
    if (kind === 'restart' && !this.fleet.canStart(node)) return 'no agent has joined for it';
    return undefined;
  }

  private apply(fault: Fault, atNs: TrueNs, origin: Origin): void {
    const { fleet, world } = this;
    if (fault.kind === 'kill') for (const node of fault.nodes) fleet.powerOff(node);
    const commanded = this.record(fault, atNs, origin, this.affectedBy(fault));
    if (fault.kind === 'noise') {
      const jammer = jammerOf(fault, atNs);
      for (const node of fault.nodes) if (world.state(node) !== 'dead') fleet.command(node, { atNs, jammer });
    }
    if (fault.kind === 'pause') {
      const pauseUntilNs = atNs + fault.forNs;
      for (const node of commanded) fleet.command(node, { atNs, pauseUntilNs });
      const resume = (): Fault => ({
        kind: 'resume',
        nodes: fault.nodes.filter((node) => this.pauses[node] === fault),
      });
      // Ahead of other events at that time, which may want to pause the node again.
      const place = this.pending.findLastIndex((due) => due.atNs >= pauseUntilNs) + 1;
      this.pending.splice(place, 0, { atNs: pauseUntilNs, origin, fault: resume });
    } else if (fault.kind === 'temperature') {
      const rampOf = (node: number): Ramp => ({
        atNs,
        overNs: fault.overNs,
        celsius: fault.celsius,
        trace: fault.trace?.of(node),
      });
      for (const node of fault.nodes) this.ramps[node]!.push(rampOf(node));
      for (const node of commanded) fleet.command(node, { atNs, ramp: rampOf(node) });
    } else if (fault.kind === 'stepReference') {
      for (const node of commanded) fleet.command(node, { atNs, referenceStepNs: fault.byNs });
    } else {
      for (const node of commanded) fleet.command(node, { atNs, links: { all: world.linksInto(node) } });
    }
    if (this.mode.time === 'real' && (fault.kind === 'pause' || fault.kind === 'resume')) {
      for (const node of fault.nodes) fleet.freeze?.(node, fault.kind === 'pause');
    }
  }

  private affectedBy(fault: Fault): number[] {
    if (fault.kind === 'pause' || fault.kind === 'temperature') return fault.nodes;
    if (fault.kind === 'connect' || fault.kind === 'noise') return fault.nodes;
    if (fault.kind === 'stepReference') return [this.plan.network.root];
    if (fault.kind === 'links') return [...new Set(fault.places.map((place) => this.world.links[place]!.to))];
    return fault.kind === 'partition' || fault.kind === 'heal' ? [...this.incarnations.keys()] : [];
  }

  /** Returns the nodes whose motes are to be told. */
  private record(fault: Fault, atNs: TrueNs, origin: Origin, affected: number[]): number[] {
    if (fault.kind === 'kill' || fault.kind === 'pause' || fault.kind === 'resume') {
      for (const node of fault.nodes) this.pauses[node] = fault.kind === 'pause' ? fault : undefined;
    }
    if (fault.kind === 'kill') {
      this.sequencer.forget(fault.nodes, atNs);
      for (const node of fault.nodes) if (this.firstBootNs[node]! >= atNs) this.firstBootNs[node] = undefined;
    }
    const relinked = [...this.world.apply(fault, atNs)];
    if (fault.kind === 'move' || fault.kind === 'noise' || fault.kind === 'relink') this.planRelink(atNs);
    // A step of a walk that changes no link disturbs nothing.
    if (fault.kind === 'relink' && relinked.length === 0) return [];
    const commanded = [...new Set([...affected, ...relinked])].filter((node) => this.world.state(node) !== 'dead');
    this.sequencer.add({ type: 'fault', atNs, fault, origin });
    this.hooks.applied(fault, atNs, commanded);
    return commanded;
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
      this.world.observe(boot);
      this.sequencer.add(boot);
      this.hooks.started(node, bootNs);
    }
  }

  private setupOf(address: number, bootNs: TrueNs): MoteSetup {
    const { scenario, crystal, sharedAir, protocol, skewsPpm, stamping } = this.plan;
    return {
      address,
      seed: scenario.seed,
      incarnation: this.incarnations[address]!++,
      hasRunBefore: this.firstBootNs[address] !== undefined,
      bootNs,
      crystal: { ...crystal, skewPpm: skewsPpm.get(address), ramps: this.ramps[address]! },
      radio: {
        csma: scenario.radio.csma,
        sharedAir,
        hostStamps: this.mode.stamps === 'host',
        physical: this.plan.network.physical?.setup,
        jammers: this.world.channel?.jammersAt(address),
      },
      links: this.world.linksInto(address),
      stamping,
      referenceAheadNs: this.world.referenceAheadNs,
      protocol,
    };
  }
}
