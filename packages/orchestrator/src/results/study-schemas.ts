// sweep.json and reproduce.json. The types tie each schema to the code that writes the file.
import { z } from 'zod';
import type { ReproduceResult, SweepResult, SweepRow } from './studies.ts';
import { count, format, measured, scenarioSchema } from './run-schemas.ts';

const texts = z.array(z.string());
const estimate = z.object({ mean: measured, ci95: measured });
const tally = z.object({ planned: count, finished: count, failed: count, unconverged: count });
const ofProtocol = { protocol: z.string(), runs: tally };
const means = { meanGlobalErrorUs: estimate, meanLocalErrorUs: estimate };
const service = { syncedFraction: measured, broadcastsPerNodeHour: estimate };
const study = {
  format,
  version: z.string(),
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
    expectations: z.array(z.object({ name: z.string(), limit: z.number(), missed: z.array(miss) })).default([]),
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
  );

const range = z.object({ min: measured, median: measured, max: measured });

const accuracyRow = z.object({
  ...ofProtocol,
  ...service,
  globalErrorUs: z.object({
    paper: z.object({ min: z.number(), mean: z.number(), max: z.number() }).nullable(),
    ours: z.object({ min: measured, mean: estimate, max: measured }),
  }),
  seedMeansUs: range.nullable().default(null),
  exactGlobalErrorUs: estimate.extend({ median: measured }).nullable().default(null),
  localErrorUs: z.object({ paper: z.object({ low: z.number(), high: z.number() }).nullable(), ours: estimate }),
  errorByHopUs: z.array(measured),
});

const convergenceRow = z.object({
  ...ofProtocol,
  paper: z.object({ min: z.number(), max: measured }).nullable(),
  ours: range,
  watchedPeriods: z.number(),
});

const pathColumn = z.object({
  flooding: z.enum(['slow', 'rapid']),
  loss: z.number(),
  incomplete: count,
  shares: z.array(z.object({ hops: count, ours: z.number(), paper: measured, paperIsBound: z.boolean() })),
});

const pathTable = z.object({
  nodes: count,
  sideM: z.number(),
  rangeM: z.number(),
  seed: z.number(),
  depth: count,
  depthAtPaperRange: count,
  floods: count,
  columns: z.array(pathColumn),
});

const model = {
  scenario: scenarioSchema,
  accuracy: z.array(accuracyRow),
  convergence: z.array(convergenceRow),
  periods: z.array(z.object({ ...ofProtocol, ...means, ...service, periodS: z.number() })),
};

export const reproduceSchema: z.ZodType<ReproduceResult> = z.object({
  ...study,
  ...model,
  quick: z.boolean(),
  calibrated: z
    .object({ ...model, fitted: z.object({ global: texts, local: texts }) })
    .nullable()
    .default(null),
  paths: pathTable.nullable(),
  notes: texts,
});
