import type { TrueNs } from '@floodlab/node-agent';

/** docs/protocols.md states each. */
export const INVARIANTS = ['one-root', 'succession', 'continuity', 'configured-root', 'dead-root'] as const;

export interface Violation {
  invariant: (typeof INVARIANTS)[number];
  atS: number;
  nodes: string[];
  text: string;
}

/** Reports that an invariant is broken. `text` is a whole sentence. */
export type Breach = (invariant: Violation['invariant'], atNs: TrueNs, nodes: readonly number[], text: string) => void;
