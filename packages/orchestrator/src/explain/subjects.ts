import type { ClockError } from '../results/explanation.ts';
import { Deviations, PEAK_RANGES } from './deviations.ts';
import { lastingError } from './drift.ts';
import { courseOf } from './origin.ts';
import { MEMORY_PERIODS, ONSET_PERIODS } from './suspect.ts';
import { type History, inOnePart, type Snapshot } from './history.ts';

/** An error that could be the one in question. */
export interface Subject {
  deviations: Deviations;
  node: number;
  index: number;
}

export function examine({ deviations: measured, node, index }: Subject): ClockError {
  const { history, reference } = measured;
  const { periodNs, network } = history.plan;
  const snapshot = history.snapshots[index]!;
  const { atNs, root, synced } = snapshot;
  const recent = history.events.filter((event) => event.atNs <= atNs && event.atNs > atNs - ONSET_PERIODS * periodNs);
  const lasting = lastingError(measured, node, index);
  const deviations = lasting ? measured.narrowed() : measured;
  const errorNs = deviations.errorNs(node, index);
  const isSmall = Math.abs(errorNs) <= PEAK_RANGES * deviations.rangeNs(node);
  const hasRival = inOnePart(snapshot, node, reference) && root[reference] === reference && root[node] !== reference;
  return {
    kind: 'error',
    node: network.names[node]!,
    atNs,
    reference: network.names[reference]!,
    referenceLeads: root[reference] === reference,
    errorNs,
    measure: 'reference',
    synced: synced[node] === 1,
    rivalRoot: hasRival ? network.names[root[node]!] : undefined,
    usual: deviations.usual(node),
    // A lasting error does not account for one that is far beyond even that range.
    lasting: measured.excess(node, index) <= PEAK_RANGES ? lasting : undefined,
    course: node === reference ? undefined : courseOf(deviations, node, index),
    isUsual: synced[node] === 1 && (isSmall || (!lasting && deviations.excess(node, index) <= PEAK_RANGES)),
    young: atNs < history.plan.bootsNs[node]! + MEMORY_PERIODS * periodNs,
    recentEvents: [...new Set(recent.map(({ kind }) => kind))],
  };
}

export function largest(subjects: Subject[]): Subject | undefined {
  const size = ({ deviations, node, index }: Subject): number => Math.abs(deviations.errorNs(node, index));
  return subjects.reduce<Subject | undefined>(
    (best, each) => (best && size(best) >= size(each) ? best : each),
    undefined,
  );
}

/** Chooses whose error to explain, and against whom. */
export class Subjects {
  private readonly byReference = new Map<number, Deviations>();

  constructor(
    private readonly history: History,
    private readonly node: number | undefined,
  ) {}

  /** As `everyAt`, but if no node was given, only the worst of those that are synced. */
  at(index: number): Subject[] {
    const all = this.everyAt(index);
    if (this.node !== undefined) return all;
    return [largest(all.filter(({ node }) => this.history.snapshots[index]!.synced[node])) ?? []].flat();
  }

  /** Every node against the root of its part. A given node is also set against each root that it recently followed. */
  everyAt(index: number): Subject[] {
    const { history, node } = this;
    const snapshot = history.snapshots[index];
    if (!snapshot) return [];
    if (node === undefined) {
      return snapshot.parts.flatMap((part) => {
        const reference = referenceOf(snapshot, part);
        const others = part.filter((each) => each !== reference).sort((a, b) => a - b);
        return reference === undefined ? [] : others.map((each) => this.subject(reference, each, index));
      });
    }
    const part = snapshot.parts.find((each) => each.includes(node));
    if (!part || Number.isNaN(snapshot.logicalNs[node])) return [];
    const around = history.snapshots.slice(
      Math.max(0, index - history.steps(2 * MEMORY_PERIODS)),
      index + history.steps(1),
    );
    const followed = around.map(({ root }) => root[node]!).filter((root) => leads(snapshot, root) && root !== node);
    const references = new Set([referenceOf(snapshot, part) ?? [], followed].flat());
    return [...references].map((reference) => this.subject(reference, node, index));
  }

  subject(reference: number, node: number, index: number): Subject {
    if (!this.byReference.has(reference)) this.byReference.set(reference, new Deviations(this.history, reference));
    return { deviations: this.byReference.get(reference)!, node, index };
  }
}

/** The part's first root in order of succession. While it has none, its first synced node. */
function referenceOf(snapshot: Snapshot, part: number[]): number | undefined {
  return part.find((node) => leads(snapshot, node)) ?? part.find((node) => snapshot.synced[node]);
}

function leads({ root, synced }: Snapshot, node: number): boolean {
  return root[node] === node && synced[node] === 1;
}
