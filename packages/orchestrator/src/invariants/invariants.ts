import type { TrueNs } from '@floodlab/node-agent';
import { rounded } from '../base/numbers.ts';
import { nodesCalled } from '../base/words.ts';
import type { Readings } from '../events/events.ts';
import type { Reach } from '../network/reach.ts';
import type { World } from '../network/world.ts';
import { Agreement } from './agreement.ts';
import type { Breach, Violation } from './violation.ts';
import { Continuity } from './continuity.ts';
import { timeoutPeriodsOf } from './timeout.ts';
import { Tolerance } from './tolerance.ts';
import { type Fault, kindOf, nodesOf } from '../faults/faults.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { timeSpan } from '../base/format.ts';

const MAX_VIOLATIONS = 100;
const MAX_NODES_NAMED = 100;
/** A root notices that it was paused when its next round is due. */
const WAKING_PERIODS = 2;

/** Checks the five invariants of docs/protocols.md, from events and readings alone and so for any protocol. */
export class Invariants {
  readonly violations: Violation[] = [];
  private readonly tolerance: Tolerance;
  private readonly continuity: Continuity;
  private readonly agreement: Agreement;
  private readonly diedNs = new Map<number, TrueNs>();
  /** By address: the roots that it has left since its power-on. */
  private readonly left: Set<number>[] = [];
  private rootResumedNs: TrueNs = -Infinity;

  constructor(
    private readonly plan: BasePlan,
    private readonly world: World,
  ) {
    const breach: Breach = (...args) => this.breach(...args);
    this.tolerance = new Tolerance(plan, world);
    this.continuity = new Continuity(plan, this.tolerance, breach);
    this.agreement = new Agreement(plan, world, this.tolerance, breach);
  }

  /** A run that ends too soon, or loses too many rounds, shows neither that a flaw would end nor that it would last. */
  get warning(): string | undefined {
    const { undecided } = this.agreement;
    if (undecided.length === 0) return undefined;
    return (
      `At the end there was no agreed root at ${nodesCalled(undecided, this.plan.network.names)}. ` +
      `That is a violation only after ${timeoutPeriodsOf(this.plan.scenario)} periods, not counting those with lost rounds.`
    );
  }

  /** For each invariant, the share of the triggers after warm-up and of their live nodes at which it could be checked. */
  judged(triggers: number): Record<Violation['invariant'], number> {
    const share = (evidence: number): number => (triggers > 0 ? Number((evidence / triggers).toFixed(6)) : 0);
    const agreement = share(this.agreement.evidence);
    return {
      'one-root': agreement,
      succession: agreement,
      continuity: share(this.continuity.evidence),
      'configured-root': agreement,
      'dead-root': agreement,
    };
  }

  boot(atNs: TrueNs, node: number): void {
    this.diedNs.delete(node);
    this.left[node]?.clear();
    this.continuity.boot(node);
    this.agreement.boot(atNs, node);
  }

  /** Call before the world takes in the change. */
  rootChange(atNs: TrueNs, node: number, root: number): void {
    const { periodNs, network } = this.plan;
    const before = this.world.rootOf[node]!;
    const deadForNs = atNs - (this.diedNs.get(root) ?? Infinity);
    const left = (this.left[node] ??= new Set());
    if (deadForNs > periodNs && left.has(root) && !this.mayStillBeHeard(root, deadForNs)) {
      const [who, whom] = [node, root].map((each) => nodesCalled([each], network.names));
      this.breach('dead-root', atNs, [node], `${timeSpan(deadForNs)} after ${whom} died, ${who} went back to it.`);
    }
    if (before in network.names) left.add(before);
    const justWoke = atNs - this.rootResumedNs <= WAKING_PERIODS * periodNs;
    if (node === network.root && before === node && this.continuity.holdsTime(node) && !justWoke) {
      const text = `The configured root, ${nodesCalled([node], network.names)}, stepped down while it held the network's time.`;
      this.breach('configured-root', atNs, [node], text);
    }
    this.continuity.follow(node, root);
  }

  beforeFault(fault: Fault, reach: Reach): void {
    if (!kindOf(fault).keepsReach) this.continuity.beforeFault(reach);
  }

  afterFault(atNs: TrueNs, fault: Fault): void {
    const [{ leaves, keepsReach }, nodes] = [kindOf(fault), nodesOf(fault)];
    this.tolerance.afterFault(atNs, nodes);
    if (keepsReach) return;
    this.agreement.afterFault(atNs, leaves === 'dead' || leaves === 'paused' ? nodes : []);
    if (leaves === 'up' && nodes.includes(this.plan.network.root)) this.rootResumedNs = atNs;
    for (const node of leaves === 'dead' ? nodes : []) {
      this.diedNs.set(node, atNs);
      this.continuity.kill(node);
    }
  }

  probe(atNs: TrueNs, reach: Reach, readings: Readings, stepsNs: readonly (number | null)[]): void {
    this.tolerance.probe(atNs, readings);
    this.continuity.probe(atNs, reach, readings, stepsNs);
    this.agreement.probe(atNs, reach, readings);
  }

  /** A dead root's last rounds go on travelling for a while, from the nodes that have yet to miss it. */
  private mayStillBeHeard(root: number, deadForNs: number): boolean {
    return deadForNs <= timeoutPeriodsOf(this.plan.scenario) * this.plan.periodNs && this.world.rootOf.includes(root);
  }

  private breach(...[invariant, atNs, nodes, text]: Parameters<Breach>): void {
    if (this.violations.length === MAX_VIOLATIONS) return;
    const names = nodes.slice(0, MAX_NODES_NAMED).map((node) => this.plan.network.names[node]!);
    this.violations.push({ invariant, atS: rounded(atNs / 1e9), nodes: names, text });
  }
}
