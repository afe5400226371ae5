import { NOBODY, NS_PER_TICK } from '@floodlab/node-agent';
import { median, medianAbsoluteDeviation, quantile } from 'simple-statistics';
import type { History } from './history.ts';

/** A node's usual error is judged in stretches of this many periods, so that one incident spoils only some. */
const STRETCH_PERIODS = 6;
/** A normal distribution's standard deviation, in median absolute deviations. */
const SIGMAS_PER_MAD = 1.4826;
/** The usual range, either side of the centre. */
const RANGE_SIGMAS = 4;

/** The peaks of a healthy node's error stay within this many usual ranges. */
export const PEAK_RANGES = 3;
/** The usual range of a node whose own is not known, or is too wide to be noise. */
const PLAIN_RANGE_NS = RANGE_SIGMAS * NS_PER_TICK;

export interface Usual {
  centreNs: number;
  rangeNs: number;
}

/** Each node's error against one reference, and how far that is from what is usual for the node. */
export class Deviations {
  private readonly usuals = new Map<number, Usual | null>();

  constructor(
    readonly history: History,
    readonly reference: number,
    private readonly wide?: Deviations,
  ) {}

  /** The same errors, with a narrow usual range. Incidents that never stop would otherwise hide in a wide one. */
  narrowed(): Deviations {
    return new Deviations(this.history, this.reference, this);
  }

  /** The error against the reference, or against the node's own root while that is unsynced. NaN if neither is synced. */
  errorNs(node: number, index: number): number {
    const snapshot = this.history.snapshots[index];
    if (!snapshot) return Number.NaN;
    const { logicalNs, synced, root } = snapshot;
    const against = synced[this.reference] ? this.reference : root[node]!;
    return synced[against] ? logicalNs[node]! - logicalNs[against]! : Number.NaN;
  }

  /** The error less its usual centre. 0 if there is nothing to compare. */
  at(node: number, index: number): number {
    return this.errorNs(node, index) - (this.usual(node)?.centreNs ?? 0) || 0;
  }

  /** The part of the deviation that the node's parent does not share. */
  added(node: number, index: number): number {
    const snapshot = this.history.snapshots[index];
    if (!snapshot || Number.isNaN(snapshot.logicalNs[node])) return 0;
    const parent = snapshot.parent[node]!;
    return this.at(node, index) - (parent !== NOBODY && snapshot.synced[parent] ? this.at(parent, index) : 0);
  }

  /** The deviation in usual ranges: above 1, it stands out. */
  excess(node: number, index: number): number {
    return Math.abs(this.at(node, index)) / this.rangeNs(node);
  }

  rangeNs(node: number): number {
    return this.usual(node)?.rangeNs ?? PLAIN_RANGE_NS;
  }

  /** How much the protocol magnifies an error on its way from `above` to `node`, going by their usual ranges. */
  magnification(above: number, node: number): number {
    const measured = this.wide ?? this;
    return Math.max(1, measured.rangeNs(node) / measured.rangeNs(above));
  }

  /** The node and its ancestors, as far as the first that it shares with the reference. */
  branch(node: number, index: number): number[] {
    const nodes = this.history.ancestry(node, index);
    const shared = new Set(this.history.ancestry(this.reference, index));
    return nodes.slice(0, nodes.findIndex((each) => shared.has(each)) + 1 || undefined);
  }

  usual(node: number): Usual | null {
    if (!this.usuals.has(node)) this.usuals.set(node, this.findUsual(node));
    return this.usuals.get(node)!;
  }

  private findUsual(node: number): Usual | null {
    if (this.wide) {
      const usual = this.wide.usual(node);
      const centreNs = usual && Math.abs(usual.centreNs) > usual.rangeNs ? usual.centreNs : 0;
      return usual && { centreNs, rangeNs: Math.min(usual.rangeNs, PLAIN_RANGE_NS) };
    }
    const { snapshots } = this.history;
    const length = this.history.steps(STRETCH_PERIODS);
    const errors = snapshots.flatMap(({ synced }, index) => {
      const errorNs = this.errorNs(node, index);
      return synced[node] && !Number.isNaN(errorNs) ? errorNs : [];
    });
    const stretches: { centreNs: number; sigmaNs: number }[] = [];
    for (let start = 0; start + length <= errors.length; start += Math.ceil(length / 2)) {
      const stretch = errors.slice(start, start + length);
      stretches.push({ centreNs: median(stretch), sigmaNs: SIGMAS_PER_MAD * medianAbsoluteDeviation(stretch) });
    }
    if (stretches.length === 0) return null;
    // A lasting offset may fill most of the span, so the centre is that of the best stretch, and not of the typical one.
    const size = ({ centreNs, sigmaNs }: (typeof stretches)[number]): number => Math.hypot(centreNs, 2 * sigmaNs);
    const { centreNs } = stretches.reduce((best, each) => (size(each) < size(best) ? each : best));
    const sigmas = stretches.map(({ sigmaNs }) => sigmaNs);
    return { centreNs, rangeNs: RANGE_SIGMAS * Math.max(quantile(sigmas, 0.25), NS_PER_TICK / 2) };
  }
}
