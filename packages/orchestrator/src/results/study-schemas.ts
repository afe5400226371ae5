// The schemas of sweep.json and reproduce.json. docs/results.md and docs/validation.md define their keys.
import * as z from 'zod';
import type { SweepResult, SweepRow } from './studies.ts';
import { count, format, measured, scenarioSchema } from './run-schemas.ts';
import { answerOf } from './sweep-answer.ts';

const texts = z.array(z.string());
const estimate = z.object({ mean: measured, ci95: measured });
const tally = z.object({ planned: count, finished: count, failed: count, unconverged: count });
const ofProtocol = { protocol: z.string(), runs: tally };
const means = { meanGlobalErrorUs: estimate, meanLocalErrorUs: estimate };
const service = { syncedFraction: measured, broadcastsPerNodeHour: estimate };
const study = {
  format,
  version: z.string(),
  /** False if it was interrupted. */
  complete: z.boolean(),
  failures: z.array(z.object({ run: z.string(), error: z.string() })),
};

const seedKey = z.string().regex(/^\d+$/);
const overSeeds = estimate.extend({ worst: measured, bySeed: z.record(seedKey, measured) });
const miss = z.object({
  seed: count,
  actual: measured,
  reason: z.string().optional(),
  verdict: z.enum(['failed', 'not-judged']).default('failed'),
  judgedFraction: measured.default(null),
});

/** A key that release 0.1.0 did not write has a default. */
const sweepRow = z
  .object({
    values: texts,
    runs: tally.extend({ unmet: count, unjudged: count.default(0), rootless: count.default(0) }),
    met: z.boolean().nullable().optional(),
    measuredFraction: measured.default(null),
    splitFraction: measured.default(null),
    figures: z.record(z.string(), overSeeds).optional(),
    expectations: z
      .array(
        z.object({
          name: z.string(),
          limit: z.number(),
          worst: measured.default(null),
          narrow: z.boolean().default(false),
          missed: z.array(miss),
        }),
      )
      .default([]),
    errors: z.record(seedKey, z.string()).default({}),
    command: z.string().nullable().default(null),
    settings: z.record(z.string(), z.string().nullable()).default({}),
    ...means,
    ...service,
    maxGlobalErrorUs: measured,
    convergedAfterPeriods: estimate,
  })
  .transform(
    (row): SweepRow => ({
      ...row,
      met: row.met ?? (row.runs.unmet > 0 ? false : null),
      figures: row.figures ?? releasedFigures(row),
    }),
  );

function releasedFigures(row: Omit<SweepRow, 'met' | 'figures'>): SweepRow['figures'] {
  const none = { mean: null, ci95: null, worst: null, bySeed: {} };
  return {
    mean_global_us: { ...none, ...row.meanGlobalErrorUs },
    max_global_us: { ...none, worst: row.maxGlobalErrorUs },
    mean_local_us: { ...none, ...row.meanLocalErrorUs },
    synced_fraction: { ...none, worst: row.syncedFraction },
    converged_periods: { ...none, ...row.convergedAfterPeriods },
    broadcasts_per_node_hour: { ...none, ...row.broadcastsPerNodeHour },
  };
}

export const sweepSchema: z.ZodType<SweepResult> = z
  .object({
    ...study,
    source: z.string(),
    set: texts,
    keys: texts,
    seeds: z.array(z.number()).min(1),
    rows: z.array(sweepRow).min(1),
    settings: z.record(z.string(), z.string()).nullable().default(null),
    worst: z.object({ row: count, seed: count, command: z.string() }).nullable().default(null),
    warnings: texts,
  })
  .refine(({ worst, rows }) => (worst?.row ?? 0) < rows.length, 'the worst run is in no row')
  .refine(
    ({ keys, rows }) => rows.every(({ values }) => values.length === keys.length),
    'a row needs a value for each key',
  )
  .transform((sweep) => ({ ...sweep, answer: answerOf(sweep) }));

const range = z.object({ min: measured, median: measured, max: measured });

/** Table III's errors, and the local error and error by hop of the same runs. `paper` is null for rdc-kalman. */
const accuracyRow = z.object({
  ...ofProtocol,
  ...service,
  /** The largest global error at a trigger: its least, mean and greatest value. */
  globalErrorUs: z.object({
    paper: z.object({ min: z.number(), mean: z.number(), max: z.number() }).nullable(),
    ours: z.object({ min: measured, mean: estimate, max: measured }),
  }),
  /** Over the seeds' mean global errors. Null from release 0.1.0. */
  seedMeansUs: range.nullable().default(null),
  /** With a stamped trigger: the seeds' mean global errors without that trigger's own noise. */
  exactGlobalErrorUs: estimate.extend({ median: measured }).nullable().default(null),
  /** The mean of the largest error between neighbours. The paper's text gives an interval for four protocols. */
  localErrorUs: z.object({ paper: z.object({ low: z.number(), high: z.number() }).nullable(), ours: estimate }),
  errorByHopUs: z.array(measured),
});

/** Table III's periods to converge. */
const convergenceRow = z.object({
  ...ofProtocol,
  /** A `max` of null means "more than `min`". */
  paper: z.object({ min: z.number(), max: measured }).nullable(),
  /** A run that did not converge counts as the longest. It makes `max` null, and perhaps the others too. */
  ours: range,
  watchedPeriods: z.number(),
});

/** Error against the period, which the paper only plots. */
const periodRow = z.object({ ...ofProtocol, ...means, ...service, periodS: z.number() });

/** One column of Table IV: how often a flood's longest path has so many hops. */
const pathColumn = z.object({
  flooding: z.enum(['slow', 'rapid']),
  loss: z.number(),
  /** Floods that missed a node. Their longest path is counted all the same. */
  incomplete: count,
  /** By rising `hops`. `paper` is null where the table has no row, and an upper bound where `paperIsBound`. */
  shares: z.array(z.object({ hops: count, ours: z.number(), paper: measured, paperIsBound: z.boolean() })),
});

const pathTable = z.object({
  nodes: count,
  sideM: z.number(),
  rangeM: z.number(),
  /** The seed of the field, and the most hops from its root to any node. */
  seed: z.number(),
  depth: count,
  /** The depth of the same field with the 80 m range that the paper states. */
  depthAtPaperRange: count,
  floods: count,
  columns: z.array(pathColumn),
});

/** The paper's experiments on one setting of the model. */
const model = z.object({
  /** As the accuracy runs use it. Protocol and seed vary. */
  scenario: scenarioSchema,
  accuracy: z.array(accuracyRow),
  convergence: z.array(convergenceRow),
  periods: z.array(periodRow),
});

/** `fitted` names the protocols whose mean errors were used to choose the setting. */
const calibrated = model.extend({ fitted: z.object({ global: texts, local: texts }) });

/** Its own rows are those of the ideal model. */
export const reproduceSchema = model.extend({
  ...study,
  quick: z.boolean(),
  /** On `paper-testbed`. Null from release 0.1.0. */
  calibrated: calibrated.nullable().default(null),
  /** Null if it was interrupted before this. */
  paths: pathTable.nullable(),
  /** Sentences on method and on what differs from the paper, to be shown with the tables. */
  notes: texts,
});

export type AccuracyRow = z.infer<typeof accuracyRow>;
export type ConvergenceRow = z.infer<typeof convergenceRow>;
export type PeriodRow = z.infer<typeof periodRow>;
export type PathColumn = z.infer<typeof pathColumn>;
export type PathTable = z.infer<typeof pathTable>;
export type ModelResult = z.infer<typeof model>;
export type ReproduceResult = z.infer<typeof reproduceSchema>;
