import type { TrueNs } from '@floodlab/node-agent';
import type { Violation } from '../../events/summary.ts';

/** Reports that an invariant is broken. `text` is a whole sentence. */
export type Breach = (invariant: Violation['invariant'], atNs: TrueNs, nodes: readonly number[], text: string) => void;
