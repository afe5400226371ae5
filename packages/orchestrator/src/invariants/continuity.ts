import type { Reading, TrueNs } from '@floodlab/node-agent';
import { nodesCalled } from '../base/words.ts';
import type { Readings } from '../events/events.ts';
import type { Reach } from '../network/reach.ts';
import { errorWithin } from '../events/clock-errors.ts';
import type { Breach } from './violation.ts';
import { LastTogether } from './last-together.ts';
import { RecentErrors } from './recent-errors.ts';
import type { Tolerance } from './tolerance.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { timeSpan } from '../base/format.ts';

/** A step shows at two triggers in a row, and it takes one more to see that the clocks agree again. */
const TRIGGERS_REMEMBERED = 3;

/**
 * The invariant `continuity`. The network's time is the one that its largest part is first seen to share. A node holds
 * it from then on, or from when it is synced to a holder, until it dies. No holder steps by more than it can have drifted.
 */
export class Continuity {
  /** The sum over the triggers after warm-up of the share of live nodes at which a step would have been a violation. */
  evidence = 0;
  private readonly holders = new Set<number>();
  /** Restarted nodes that nobody has followed since, and that have not been synced to another root. */
  private readonly unconfirmed = new Set<number>();
  /** By node: the last other root that it has followed since its power-on. */
  private readonly followed = new Map<number, number>();
  private readonly booted = new Set<number>();
  private readonly together: LastTogether;
  /** At each of the latest triggers, by address: how long the node's clock had been apart from another's. */
  private readonly recentlyApartNs: number[][] = [];
  private readonly errors: RecentErrors;
  private nowNs: TrueNs = 0;
  private hasHadFault = false;

  constructor(
    private readonly plan: BasePlan,
    private readonly tolerance: Tolerance,
    private readonly breach: Breach,
  ) {
    this.together = new LastTogether(plan.network.names.length);
    this.errors = new RecentErrors(plan, tolerance);
  }

  holdsTime(node: number): boolean {
    return this.holders.has(node) && this.together.of(node) > -Infinity;
  }

  boot(node: number): void {
    if (this.booted.has(node)) this.unconfirmed.add(node);
    this.booted.add(node);
  }

  kill(node: number): void {
    this.holders.delete(node);
    this.followed.delete(node);
    this.together.forget(node);
  }

  /** No trigger may have seen the parts as they are now, and their nodes may have taken each other's time. */
  beforeFault(reach: Reach): void {
    this.hasHadFault = true;
    this.together.spread(reach);
  }

  follow(node: number, root: number): void {
    if (root === node) return;
    this.unconfirmed.delete(root);
    if (root >= 0) this.followed.set(node, root);
  }

  probe(atNs: TrueNs, reach: Reach, readings: Readings, stepsNs: readonly (number | null)[]): void {
    const { closeNs } = this.tolerance;
    this.together.spread(reach, readings);
    this.nowNs = atNs;
    const apartNs = readings.map((_, node) => atNs - this.together.of(node));
    if (this.recentlyApartNs.push(apartNs) > TRIGGERS_REMEMBERED) this.recentlyApartNs.shift();
    this.checkSteps(atNs, reach, stepsNs);
    this.errors.add(reach, readings);
    this.checkRestarted(atNs, readings);
    if (atNs >= this.plan.warmupNs) this.countEvidence(reach);

    // A jump onto the network's time must have left the step figure before the node is held to that time.
    const isSteady = (node: number): boolean => (stepsNs[node] ?? Infinity) <= closeNs;
    const main = this.mainPart(reach);
    if (main && this.agrees(main, readings, closeNs) && main.every(isSteady)) {
      this.together.agree(main, atNs);
      for (const node of main) this.holders.add(node);
    }
    for (const [node, reading] of readings.entries()) {
      const root = reading?.synced && this.holders.has(reading.root) ? readings[reading.root] : undefined;
      if (root && isSteady(node) && Math.abs(reading!.logicalNs - root.logicalNs) <= closeNs) this.holders.add(node);
    }
  }

  private boundNs(node: number): number {
    const apartNs = this.recentlyApartNs.reduce((most, each) => Math.max(most, each[node]!), 0);
    return this.tolerance.since(this.nowNs - apartNs);
  }

  private countEvidence({ parts }: Reach): void {
    const live = parts.flat();
    const judged = live.filter((node) => this.holdsTime(node));
    if (live.length > 0) this.evidence += judged.length / live.length;
  }

  private checkSteps(atNs: TrueNs, reach: Reach, stepsNs: readonly (number | null)[]): void {
    const { closeNs } = this.tolerance;
    // A node that takes an error for a change of rate overshoots by as much again.
    const allowedNs = (node: number): number => this.boundNs(node) + 2 * this.errors.largestNs(node, reach);
    const nodes: number[] = [];
    for (const node of this.holders) {
      const stepNs = stepsNs[node] ?? 0;
      if (stepNs > closeNs && stepNs > this.boundNs(node) && stepNs > allowedNs(node)) nodes.push(node);
    }
    for (const node of nodes) this.holders.delete(node);
    // Some protocols say synced while their rates still swing after start-up. That is what the warm-up is for.
    if (nodes.length === 0 || (atNs < this.plan.warmupNs && !this.hasHadFault)) return;
    const worst = nodes.reduce((a, b) => (stepsNs[b]! > stepsNs[a]! ? b : a));
    const whose = nodesCalled(
      nodes.sort((a, b) => a - b),
      this.plan.network.names,
    );
    const text = `The time of ${whose} stepped by ${timeSpan(stepsNs[worst]!)}, where drift allows ${timeSpan(allowedNs(worst))}.`;
    this.breach('continuity', atNs, nodes, text);
  }

  private checkRestarted(atNs: TrueNs, readings: Readings): void {
    if (this.unconfirmed.size === 0) return;
    const holder = this.someHolder(readings);
    const boundNs = (holder ? this.boundNs(holder.node) : 0) + this.tolerance.sameTimeNs;
    // A node that named this root before its restart follows it again with no change of root.
    for (const [node, reading] of readings.entries()) {
      const root = reading && reading.root !== node ? readings[reading.root] : undefined;
      if (root && Math.abs(reading!.logicalNs - root.logicalNs) <= boundNs) this.unconfirmed.delete(reading!.root);
    }
    for (const node of this.unconfirmed) {
      const reading = readings[node];
      if (!reading?.synced || (reading.root === node && !holder)) continue;
      this.unconfirmed.delete(node);
      const offNs = reading.root === node ? Math.abs(reading.logicalNs - holder!.reading.logicalNs) : 0;
      // It may have taken over from a root that it was synced to only between two triggers.
      const former = readings[this.followed.get(node) ?? -1];
      if (offNs <= boundNs || (former && Math.abs(reading.logicalNs - former.logicalNs) <= boundNs)) continue;
      const who = nodesCalled([node], this.plan.network.names);
      const text = `After its restart ${who} led and said synced, though nobody followed it and it was ${timeSpan(offNs)} off.`;
      this.breach('continuity', atNs, [node], text);
    }
  }

  private someHolder(readings: Readings): { node: number; reading: Reading } | undefined {
    for (const node of this.holders) if (readings[node]) return { node, reading: readings[node] };
    return undefined;
  }

  /** The largest part with a holder. While there is no holder anywhere, the largest of all. */
  private mainPart({ parts }: Reach): number[] | undefined {
    const held = this.holders.size === 0 ? parts : parts.filter((part) => part.some((node) => this.holders.has(node)));
    return held.reduce<number[] | undefined>(
      (main, part) => (main && main.length >= part.length ? main : part),
      undefined,
    );
  }

  private agrees(part: readonly number[], readings: Readings, closeNs: number): boolean {
    const root = readings[part[0]!]?.root;
    if (root === undefined || readings[root]?.root !== root) return false;
    // Heavy loss keeps raising rival roots. That their clocks agree is enough to tell which time is the network's.
    const isFirst = this.together.of(part[0]!) === -Infinity;
    if (!part.every((node) => readings[node]?.synced && (isFirst || readings[node].root === root))) return false;
    // A node that is cut off makes no network time, and with an external clock only the reference does.
    const mayFound =
      (part.length > 1 || readings.length === 1) &&
      (!this.plan.scenario.protocol.externalClock || root === this.plan.network.root);
    return (mayFound || this.holders.has(root)) && (errorWithin(part, readings) ?? 0) <= closeNs;
  }
}
