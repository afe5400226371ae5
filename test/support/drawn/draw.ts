import { RandomStream } from '@floodlab/node-agent';
import { formatDuration, parseDuration } from '../../../packages/orchestrator/src/base/units.ts';
import type { Plan } from '../../../packages/orchestrator/src/scenario/plan/plan.ts';

/** Seeded choices for one scenario. */
export class Draw {
  /** Of the scenario as drawn so far. */
  plan!: Plan;
  private readonly random: RandomStream;

  constructor(seed: number, number: number) {
    this.random = new RandomStream(seed, 'fuzz', number);
  }

  chance(probability) {
    return this.random.next() < probability;
  }

  integer(least, most) {
    return least + Math.floor(this.random.next() * (most - least + 1));
  }

  pick(...choices) {
    return choices[this.integer(0, choices.length - 1)];
  }

  /** One of the list, or what the function gives. */
  value(values) {
    return Array.isArray(values) ? this.pick(...values) : values(this);
  }

  /** Each key of the table or not, with one of its values. */
  some(table, probability = 0.4) {
    const entries = Object.entries(table).filter(() => this.chance(probability));
    return Object.fromEntries(entries.map(([key, values]) => [key, this.value(values)]));
  }

  several(most, make) {
    return Array.from({ length: this.integer(1, most) }, make);
  }

  node() {
    return this.pick(...this.plan.network.names);
  }

  /** In any of the forms that a key such as `kill` takes. */
  nodes() {
    return this.pick(this.node(), this.node(), this.node(), [this.node(), this.node()], 'root', 'all', '1-2');
  }

  /** The ends of a link, if there is one. */
  link() {
    const { links, names } = this.plan.network;
    const { from = 0, to = 0 } = this.pick(...links) ?? {};
    return [names[from], names[to]];
  }

  /** One of these many periods. */
  periods(...counts) {
    return formatDuration(Math.round(this.pick(...counts) * this.plan.periodNs));
  }

  /** A time of the run, often one at which something else happens too. */
  time() {
    const { durationNs, everyNs, bootsNs, scenario } = this.plan;
    const anyNs = this.integer(0, durationNs - 1);
    const takenNs = this.pick(0, this.pick(...bootsNs), ...scenario.events.map(({ at }) => parseDuration(at)));
    return formatDuration(this.pick(anyNs, anyNs, anyNs - (anyNs % everyNs), takenNs));
  }
}
