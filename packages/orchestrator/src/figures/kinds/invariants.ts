import type { Figure } from './figure.ts';
import { INVARIANTS, type Violation } from '../../invariants/violation.ts';
import { Invariants } from '../../invariants/invariants.ts';
import * as z from 'zod';

export interface Values {
  /** The first hundred. */
  violations: Violation[];
  /** The share of the run after warm-up in which each could be checked. Null in folders of earlier releases. */
  judgedByInvariant: Record<Violation['invariant'], number> | null;
}

const invariant = z.enum(INVARIANTS);

export const invariants: Figure<Values, { invariants: boolean }> = {
  schema: {
    violations: z
      .array(z.object({ invariant, atS: z.number(), nodes: z.array(z.string()), text: z.string() }))
      .default([]),
    judgedByInvariant: z.record(invariant, z.number()).nullable().default(null),
  },
  meter(run) {
    const checks = new Invariants(run.plan, run.world);
    return {
      before(change) {
        if (change.type === 'boot') checks.boot(change.atNs, change.node);
        else if (change.type === 'root') checks.rootChange(change.atNs, change.node, change.root);
        else if (change.type === 'fault') checks.beforeFault(change.fault, run.reach());
      },
      after: (change) => change.type === 'fault' && checks.afterFault(change.atNs, change.fault),
      trigger: ({ atNs, reach, readings, stepsNs }) => checks.probe(atNs, reach, readings, stepsNs),
      finish: () => (Object(run.plan.scenario.expect).invariants ? checks.warning : undefined),
      values: () => ({ violations: checks.violations, judgedByInvariant: checks.judged(run.coverage.triggers) }),
    };
  },
  rules: {
    invariants: {
      unit: 'violations',
      actual: ({ violations }) => violations.length,
      evidence: (_, { judgedByInvariant }) => ({
        fraction: Math.min(...Object.values(judgedByInvariant!)),
        lack: 'nodes were alone, or had yet to agree on a root and a time. A slow protocol needs a longer measure.warmup',
      }),
    },
  },
};
