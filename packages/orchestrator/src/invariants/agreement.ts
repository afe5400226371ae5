import type { TrueNs } from '@floodlab/node-agent';
import { listenersOf, sourcesOf } from '../input/topology/graph.ts';
import type { Readings } from '../events/events.ts';
import { bySuccession, type Reach } from '../network/reach.ts';
import type { World } from '../network/world.ts';
import type { Breach } from './violation.ts';
import { type Flaw, Flaws, type Leader } from './flaws.ts';
import { groupsOf, upstreamOf } from './groups.ts';
import { LinkLog } from './link-log.ts';
import { timeoutPeriodsOf } from './timeout.ts';
import type { Tolerance } from './tolerance.ts';
import { countUp, isAlone } from '../events/clock-errors.ts';
import type { BasePlan } from '../network/base-plan.ts';

/** No time is counted for this long after a group gains or loses a node, since no protocol can notice that sooner. */
const GRACE_PERIODS = 2;

/** A set of running nodes that can all reach each other. */
interface Group {
  /** In order of succession. */
  nodes: number[];
  /** With those that reach it over one-way links. */
  upstream: Set<number>;
  changedNs: TrueNs;
  /** Times a group in which some node always has a flaw, though never the same one for long. */
  timer: Timer;
  mostAgreed: number;
}

interface Timer {
  /** How long the protocol has had the means to end the flaw. */
  countedNs: number;
  /** The trigger at which it was last advanced. */
  atNs: TrueNs;
  /** How much time has been left out because the group had just changed. */
  graceNs: number;
  reported: boolean;
}

interface NodeState extends Timer {
  flaw: Flaw | undefined;
  /** What its latest readings with a flaw will add to the evidence, if the flaw ends. */
  pending: number[];
  /** The root that it failed to follow. */
  rival: number | undefined;
}

/** The invariants `one-root`, `succession` and `configured-root`: whom the nodes of a group come to follow. */
export class Agreement {
  /** The sum over the triggers after warm-up of the share of live nodes about which there is a verdict. */
  evidence = 0;
  private readonly timeoutNs: number;
  private readonly flaws: Flaws;
  private readonly log: LinkLog;
  private readonly states: NodeState[];
  /** By address, as at the latest trigger. */
  private groupOf: (Group | undefined)[] = [];
  private groups: Group[] | undefined;
  private listeners: number[][] = [];
  private disturbedNs: TrueNs = 0;
  /** The nodes that have booted, died or been paused since the latest trigger. */
  private readonly interrupted = new Set<number>();

  constructor(
    private readonly plan: BasePlan,
    private readonly world: World,
    tolerance: Tolerance,
    private readonly breach: Breach,
  ) {
    this.timeoutNs = timeoutPeriodsOf(plan.scenario) * plan.periodNs;
    this.flaws = new Flaws(plan, world, tolerance);
    this.log = new LinkLog(plan.network.names.length);
    this.states = plan.network.names.map(newState);
  }

  /** The nodes with a flaw that has neither ended nor timed out. */
  get undecided(): number[] {
    return this.world.nodesThatAre('up').filter((node) => this.states[node]!.flaw && !this.states[node]!.reported);
  }

  boot(atNs: TrueNs, node: number): void {
    this.flaws.boot(node);
    this.afterFault(atNs, [node]);
  }

  afterFault(atNs: TrueNs, stopped: readonly number[]): void {
    this.disturbedNs = atNs;
    this.groups = undefined;
    this.flaws.afterFault();
    for (const node of stopped) {
      this.interrupted.add(node);
      this.states[node]!.graceNs = 0;
    }
  }

  probe(atNs: TrueNs, reach: Reach, readings: Readings): void {
    this.groups ??= this.regroup(reach);
    this.log.add(atNs, readings);
    this.flaws.probe(readings);
    const live = readings.filter(Boolean).length;
    const up = countUp(reach, live);
    const weightOf = (node: number): number => (atNs < this.plan.warmupNs || isAlone(reach, node, live) ? 0 : 1 / up);
    // A node that was killed just after the trigger gave no reading.
    for (const group of this.groups)
      if (group.nodes.every((node) => readings[node])) this.check(atNs, group, readings, weightOf);
  }

  /** A group with the same nodes as before keeps its state, so that faults elsewhere do not put its verdict off. */
  private regroup({ links }: Reach): Group[] {
    const count = this.states.length;
    const sources = sourcesOf(count, links);
    const groups = groupsOf(count, this.world.nodesThatAre('up'), links).map((members): Group => {
      const nodes = members.sort(bySuccession(this.plan.network));
      const [upstream, old] = [upstreamOf(nodes, sources), this.groupOf[nodes[0]!]];
      const isSame =
        old?.nodes.length === nodes.length &&
        old.upstream.size === upstream.size &&
        nodes.every((node) => this.groupOf[node] === old && !this.interrupted.has(node));
      if (isSame) return { ...old, upstream };
      return { nodes, upstream, changedNs: this.disturbedNs, timer: newTimer(), mostAgreed: 0 };
    });
    this.listeners = listenersOf(count, links);
    this.interrupted.clear();
    this.groupOf = [];
    for (const group of groups) for (const node of group.nodes) this.groupOf[node] = group;
    return groups;
  }

  private check(atNs: TrueNs, group: Group, readings: Readings, weightOf: (node: number) => number): void {
    const { network, scenario } = this.plan;
    const { nodes } = group;
    // With a fixed root, nothing is asked of the nodes that cannot hear it.
    if (!scenario.protocol.election && !group.upstream.has(network.root)) {
      for (const node of nodes) this.states[node] = newState();
      return;
    }
    const leader = this.leaderOf(group, readings);
    const flawed = nodes.filter((node) => this.update(node, group, leader, readings, weightOf(node)));
    const agreed = nodes.length - flawed.length;
    // Slow flooding takes periods for each hop, so a group is given time for as long as it gains nodes.
    if (flawed.length === 0 || agreed > group.mostAgreed) group.timer.countedNs = 0;
    group.mostAgreed = Math.max(group.mostAgreed, agreed);
    if (flawed.length === 0) group.timer.reported = false;
    if (flawed.length === 0 || this.followsOutsider(atNs, group, readings)) return;

    const count = (timer: Timer): boolean => this.advance(timer, atNs, group);
    const passesOn = (node: number): boolean => this.groupOf[node] !== group || !this.lacksTime(node);
    const reached = leader && this.reachedFrom(leader.node, atNs, passesOn);
    const overdue = flawed.filter((node) => (!reached || reached.has(node)) && count(this.states[node]!));
    const connected = leader && this.reachedFrom(leader.node, atNs, () => true);
    const isGroupOverdue = connected && nodes.every((node) => connected.has(node)) && count(group.timer);
    if (overdue.length > 0 || isGroupOverdue)
      this.report(atNs, group, overdue.length > 0 ? overdue : flawed, leader, readings);
  }

  /** Call at a trigger at which the protocol has the means to end the flaw. Returns whether a violation is due. */
  private advance(timer: Timer, atNs: TrueNs, { changedNs }: Group): boolean {
    const { everyNs, periodNs } = this.plan;
    // If triggers are further apart than a period, the first one does not tell how long the means have been there.
    const spanNs = timer.atNs === atNs - everyNs ? everyNs : Math.min(everyNs, periodNs);
    const withinGraceNs = Math.max(0, Math.min(spanNs, changedNs + GRACE_PERIODS * periodNs - (atNs - spanNs)));
    // Frequent faults must not put a verdict off for ever, so the grace of one flaw has a limit.
    const graceNs = Math.min(withinGraceNs, this.timeoutNs - timer.graceNs);
    timer.graceNs += graceNs;
    timer.countedNs += spanNs - graceNs;
    timer.atNs = atNs;
    return timer.countedNs >= this.timeoutNs && !timer.reported;
  }

  /** Returns whether the node has a flaw. */
  private update(node: number, group: Group, leader: Leader | undefined, readings: Readings, weight: number): boolean {
    const [state, reading] = [this.states[node]!, readings[node]!];
    const { everyNs } = this.plan;
    state.flaw = this.flaws.of(node, group.nodes, leader, reading);
    if (state.flaw === 'other-root') state.rival = leader!.node;
    if (state.flaw && !state.reported) {
      // A flaw that ends shows that the invariant held, but only as far back as the timeout reaches.
      if (state.pending.push(weight) * everyNs > this.timeoutNs) state.pending.shift();
      return true;
    }
    // A node that leads while its rival is out of reach has settled nothing, so its timer only stands still.
    const isSuspended = leader?.node === node && state.rival !== undefined && !group.upstream.has(state.rival);
    if (state.flaw || isSuspended) {
      this.evidence += weight;
      return state.flaw !== undefined;
    }
    this.evidence += state.pending.reduce((sum, each) => sum + each, weight);
    if (state.pending.length > 0 || state.atNs > -Infinity || state.reported) this.states[node] = newState();
    return false;
  }

  /** The first of its nodes that leads, or else a root outside it that one of them follows. */
  private leaderOf({ nodes, upstream }: Group, readings: Readings): Leader | undefined {
    const leads = (node: number): boolean => upstream.has(node) && readings[node]?.root === node;
    const member = nodes.find(leads);
    const node = member ?? nodes.map((each) => readings[each]!.root).find(leads);
    return node === undefined ? undefined : { node, reading: readings[node]!, isMember: member !== undefined };
  }

  private lacksTime(node: number): boolean {
    const { flaw } = this.states[node]!;
    return flaw !== undefined && flaw !== 'not-leading' && flaw !== 'passed-over';
  }

  /** The nodes that the root's latest round could have reached: over links that lost no burst, and nodes that pass it on. */
  private reachedFrom(root: number, atNs: TrueNs, passesOn: (node: number) => boolean): Set<number> {
    const fromNs = atNs - this.plan.periodNs;
    const reached = new Set([root]);
    for (const node of reached) {
      if (node !== root && !passesOn(node)) continue;
      for (const next of this.listeners[node]!) {
        // A node that disagrees may be the one that should win, so it must also have been heard.
        const isHeard = !this.states[next]!.flaw || this.log.deliveredAll(next, node, fromNs);
        if (isHeard && this.log.deliveredAll(node, next, fromNs)) reached.add(next);
      }
    }
    return reached;
  }

  /** Whether a node names a root that is out of reach, while frames from out there get through on a weak link. */
  private followsOutsider(atNs: TrueNs, { nodes, upstream }: Group, readings: Readings): boolean {
    const isOutside = (node: number): boolean => node in this.states && !upstream.has(node);
    if (!nodes.some((node) => isOutside(readings[node]!.root))) return false;
    const weakLinks = this.log.overheardAfter(atNs - this.timeoutNs);
    return weakLinks.some(({ from, to }) => upstream.has(to) && isOutside(from));
  }

  /** One violation stands for all that is wrong in the group now. */
  private report(atNs: TrueNs, group: Group, overdue: number[], leader: Leader | undefined, readings: Readings): void {
    const flaw = this.states[overdue[0]!]!.flaw!;
    const nodes = overdue.filter((node) => this.states[node]!.flaw === flaw).sort((a, b) => a - b);
    const [invariant, text] = this.flaws.describe(flaw, nodes, leader?.node ?? -1, readings);
    group.timer.reported = true;
    for (const node of group.nodes) this.states[node]!.reported = this.states[node]!.flaw !== undefined;
    this.breach(
      invariant,
      atNs,
      nodes,
      `For ${timeoutPeriodsOf(this.plan.scenario)} periods, not counting those with lost rounds, ${text}.`,
    );
  }
}

function newTimer(): Timer {
  return { countedNs: 0, atNs: -Infinity, graceNs: 0, reported: false };
}

function newState(): NodeState {
  return { ...newTimer(), flaw: undefined, pending: [], rival: undefined };
}
