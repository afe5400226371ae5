import { RandomStream } from '@floodlab/node-agent';
import { formatDuration, formatProbability } from '../../base/units.ts';
import { inOrder } from '../../scenario/plan/check-events.ts';
import { isUsable, type NetworkLink } from '../../network/link-table.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { ScenarioEvent } from '../../scenario/schema/scenario.ts';
import type { Action } from '../../faults/faults.ts';

const EPISODES = ['outage', 'outage', 'crashLoop', 'pause', 'partition', 'isolatedReboot', 'flap', 'oneWay'] as const;
/** How far above the noise a jammer is, in dB: from one that only thins the links to one that stops all sending. */
const JAMMER_DB = [3, 50] as const;
const MAX_EPISODES = 6;
/** The share of schedules whose faults begin while the network is still starting. */
const EARLY_SHARE = 0.15;
/** The built-in root asks for this many periods before its first round. */
const FIRST_ROUND_PERIODS = 0.2;
const SETTLING_PERIODS = 4;

/**
 * Random faults that overlap. They begin after the warm-up, and before `latestNs` if that is later.
 * Some may be impossible, such as a kill of a dead node, and `withEvents` drops those.
 */
export function randomSchedule(plan: Plan, seed: number, run: number, latestNs = 0): ScenarioEvent[] {
  return new Schedule(plan, new RandomStream(seed, 'fuzz', run)).draw(latestNs / plan.periodNs);
}

/** All times are in periods. */
class Schedule {
  private readonly events: ScenarioEvent[] = [];
  private readonly moments: number[] = [];
  private latestTarget: number;
  /** By address: the links that end at it, less those that only interfere or are yet to appear. */
  private readonly incoming: NetworkLink[][];

  constructor(
    private readonly plan: Plan,
    private readonly random: RandomStream,
  ) {
    const { root, incoming, links } = plan.network;
    this.latestTarget = root;
    this.incoming = incoming.map((indexes) => indexes.map((index) => links[index]!).filter(isUsable));
  }

  draw(latest: number): ScenarioEvent[] {
    const { warmupNs, periodNs, bootsNs } = this.plan;
    const settled =
      Math.max(warmupNs, bootsNs.reduce((a, b) => Math.max(a, b)) + SETTLING_PERIODS * periodNs) / periodNs;
    this.moments.push(this.chance(EARLY_SHARE) ? 0 : settled + this.between(0, Math.max(1, latest - settled)));
    const { physical } = this.plan.network;
    const episodes = physical ? ([...EPISODES, 'jam', physical.pathLoss ? 'walk' : 'jam'] as const) : EPISODES;
    for (let left = 1 + this.below(MAX_EPISODES); left > 0; left--) this[this.oneOf(episodes)](this.moment());
    return inOrder(this.events).map(({ event }) => event);
  }

  outage(at: number): void {
    const { network } = this.plan;
    const leader = !network.has('root') && !network.has('all') && this.chance(0.2);
    const node = leader ? undefined : this.nameOf(this.target());
    this.add(at, { kill: node ?? 'root' });
    if (this.chance(0.75)) this.add(at + this.length(), { restart: node ?? 'all' });
  }

  crashLoop(from: number): void {
    const node = this.nameOf(this.target());
    for (let [at, left] = [from, 2 + this.below(3)]; left > 0; left--) {
      this.add(at, { kill: node });
      this.add((at += this.between(0.001, 0.2)), { restart: node });
      at += this.between(0.01, 1.5);
    }
  }

  pause(at: number): void {
    const length = this.length();
    this.add(at, { pause: this.nameOf(this.target()), for: this.written(length, 1) });
    this.moments.push(at + length);
  }

  partition(at: number): void {
    this.add(at, { partition: this.region() });
    if (this.chance(0.85)) this.add(at + this.length(), { heal: 'all' });
  }

  /** Restarts a node and cuts it off after a round or two, when its estimate of the rate is still poor. */
  isolatedReboot(from: number): void {
    const node = this.nameOf(this.target());
    let at = from;
    this.add(at, { kill: node });
    this.add((at += this.length()), { restart: node });
    this.add((at += this.between(0, 2.5)), { partition: node });
    this.add(at + this.between(1, 9), { heal: 'all' });
  }

  flap(from: number): void {
    const link = this.link();
    if (!link) return;
    const back = this.incoming[link.from]!.filter((each) => each.from === link.to);
    for (let [at, left] = [from, 2 + this.below(2)]; left > 0; left--) {
      const until = at + this.between(0.1, 3);
      for (const each of [link, ...back]) this.cut(each, at, until);
      at = until + this.between(0.05, 1.5);
    }
  }

  oneWay(at: number): void {
    const link = this.link();
    if (link) this.cut(link, at, this.chance(0.6) ? at + this.length() : undefined);
  }

  jam(at: number): void {
    const length = this.length();
    const noise = `${Math.min(0, Math.round(this.plan.network.physical!.setup.noiseDbm + this.between(...JAMMER_DB)))}dBm`;
    this.add(at, { noise, nodes: this.region(), for: this.written(length, 1) });
    this.moments.push(at + length);
  }

  /** Towards another node, or past it and perhaps out of everybody's reach. Mostly it comes back. */
  walk(at: number): void {
    const { positions, tracks } = this.plan.network;
    const node = this.target();
    const [home, other] = [positions[node], this.oneOf(positions)];
    if (!home || !other || tracks[node]) return;
    const share = this.between(-2, 2);
    const to = [home.x + share * (other.x - home.x), home.y + share * (other.y - home.y)];
    const [move, length] = [this.nameOf(node), this.length()];
    this.add(at, { move, to: to.map((metres) => Number(metres.toFixed(2))), over: this.written(length, 0) });
    this.moments.push(at + length);
    if (this.chance(0.75))
      this.add(at + this.length(), { move, to: [home.x, home.y], over: this.written(this.length(), 0) });
  }

  /** A node and some of those around it. */
  private region(): string[] {
    const nodes = new Set([this.target()]);
    const size = 1 + this.below(this.incoming.length - 1);
    for (const node of nodes) {
      for (const { from } of this.incoming[node]!) if (nodes.size < size && this.chance(0.8)) nodes.add(from);
    }
    return [...nodes].map((node) => this.nameOf(node));
  }

  private cut({ from, to, loss }: NetworkLink, at: number, until: number | undefined): void {
    const ends = { from: this.nameOf(from), to: this.nameOf(to) };
    this.add(at, { links: { ...ends, loss: '100%' } });
    if (until !== undefined) this.add(until, { links: { ...ends, loss: formatProbability(loss) } });
  }

  /** Often the root, one of its neighbours, or the node that was hit last or one beside it. */
  private target(): number {
    const { root, names } = this.plan.network;
    const { latestTarget } = this;
    const anyNode = this.below(names.length);
    const choices = [root, root, this.beside(root), latestTarget, this.beside(latestTarget), anyNode, anyNode];
    return (this.latestTarget = this.oneOf(choices));
  }

  private beside(node: number): number {
    const links = this.incoming[node]!;
    return links.length > 0 ? this.oneOf(links).from : node;
  }

  private link(): NetworkLink | undefined {
    const links = this.incoming[this.target()]!;
    return links.length > 0 ? this.oneOf(links) : undefined;
  }

  /** Just after an earlier fault, around the round or the election that follows it, or a little later. */
  private moment(): number {
    const { bootsNs, network, periodNs } = this.plan;
    const earlier = this.oneOf(this.moments);
    const phase = bootsNs[network.root]! / periodNs + FIRST_ROUND_PERIODS;
    const nextRound = phase + Math.ceil(earlier - phase);
    const around = this.between(-0.002, 0.02);
    const election = nextRound + this.between(1.1, 1.5);
    return Math.max(
      0,
      this.oneOf([earlier + this.between(0, 0.1), nextRound + around, election, earlier + this.between(0, 3)]),
    );
  }

  /** Shorter than a round, about as long as an election, or long enough to drift. */
  private length(): number {
    return this.oneOf([this.between(0.001, 0.3), this.between(0.3, 3.5), this.between(3.5, 9)]);
  }

  private add(at: number, action: Action): void {
    this.events.push({ at: this.written(at, 0), ...action });
    this.moments.push(at);
  }

  private written(periods: number, leastMs: number): string {
    return formatDuration(Math.max(leastMs, Math.round((periods * this.plan.periodNs) / 1e6)) * 1e6);
  }

  private nameOf(node: number): string {
    return this.plan.network.names[node]!;
  }

  private chance(probability: number): boolean {
    return this.random.next() < probability;
  }

  private between(least: number, most: number): number {
    return least + (most - least) * this.random.next();
  }

  private below(count: number): number {
    return Math.floor(this.between(0, count));
  }

  private oneOf<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }
}
