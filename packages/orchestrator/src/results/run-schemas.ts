// What the report relies on in a run folder's JSON. The types tie each schema to the code that writes the file.
import * as z from 'zod';
import { type LogSummary, type Summary, UNTOLD } from './summary.ts';
import { duration } from '../base/fields.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import type { JournalEntry } from '../events/journal.ts';
import type { NetworkFile } from './run-folder.ts';
import { type FaultEntry, FAULTS } from '../faults/faults.ts';
import { type Expectation, VERDICTS } from '../figures/expectations.ts';
import { ALL_FIGURES, type FigureValues } from '../figures/figures.ts';
import type { NodeErrorsFile } from '../figures/by-node/node-errors.ts';

export const count = z.int().nonnegative();
export const measured = z.number().nullable();
export const format = z.literal(1, 'this version of floodlab reads only format 1');

const shownSettings = z.looseObject({
  duration: duration(),
  seed: z.number(),
  protocol: z.looseObject({ name: z.string().optional(), module: z.string().optional(), period: duration() }),
  measure: z.looseObject({ every: duration(), warmup: duration() }),
});

/** Only the keys that a report reads are checked. It shows the others as they stand. */
export const scenarioSchema = z.custom<Scenario>().superRefine((value, context) => {
  for (const { path, message } of shownSettings.safeParse(value).error?.issues ?? [])
    context.addIssue({ code: 'custom', path, message });
});

const expectationSchema = z
  .object({
    name: z.string(),
    limit: z.number(),
    actual: measured,
    met: z.boolean(),
    verdict: z.enum(VERDICTS).optional(),
    judgedFraction: measured.default(null),
    reason: z.string().optional(),
  })
  .transform((given): Expectation => ({ ...given, verdict: given.verdict ?? (given.met ? 'met' : 'failed') }));

/** A key that earlier releases did not write has a default. */
const summaryFields = z.object({
  format,
  version: z.string(),
  name: z.string().default(''),
  startedAt: z.string().default(''),
  scenario: scenarioSchema,
  inputs: z.record(z.string(), z.string()).default({}),
  complete: z.boolean(),
  measuredS: z.number(),
  nodes: count,
  ...(Object.assign({}, ...ALL_FIGURES.map(({ schema }) => schema)) as {
    [Key in keyof FigureValues]: z.ZodType<FigureValues[Key]>;
  }),
  expectations: z.array(expectationSchema),
  warnings: z.array(z.string()),
  host: z.object({
    fleet: z.enum(['process', 'inline', 'attach']),
    time: z.enum(['virtual', 'real']),
    speed: measured,
    transport: z.enum(['multicast', 'unicast']).nullable(),
    stamps: z.enum(['model', 'host']),
    processes: count,
    startupS: z.number(),
    runS: z.number(),
    speedup: measured,
    cpuS: measured,
    peakRssMb: measured,
    lateFrames: count,
    droppedDatagrams: count,
    foreignDatagrams: count,
    maxLagMs: measured,
  }),
});

export const summarySchema: z.ZodType<Summary> = summaryFields;

export const logSummarySchema: z.ZodType<LogSummary> = summaryFields.extend({
  ...(Object.fromEntries(Object.keys(UNTOLD).map((key) => [key, z.null()])) as Record<keyof typeof UNTOLD, z.ZodNull>),
  localErrorUs: summaryFields.shape.localErrorUs.nullable(),
  errorByHopUs: summaryFields.shape.errorByHopUs.nullable(),
  roots: summaryFields.shape.roots.nullable(),
  log: z.object({ file: z.string(), triggers: count, readings: count }),
  scenario: shownSettings.omit({ seed: true }) as z.ZodType as z.ZodType<LogSummary['scenario']>,
});

const nodeSchema = z.object({
  name: z.string(),
  x: z.number().optional(),
  y: z.number().optional(),
  state: z.enum(['starting', 'up', 'paused', 'dead']),
  parent: count.nullable(),
  hop: measured,
});

export const networkSchema: z.ZodType<NetworkFile> = z
  .object({ nodes: z.array(nodeSchema).min(1), links: z.array(z.tuple([count, count])) })
  .refine(
    ({ nodes, links }) =>
      nodes.every(({ parent }) => (parent ?? 0) < nodes.length) &&
      links.every(([from, to]) => Math.max(from, to) < nodes.length),
    'a link or a parent is a node that is not in the list',
  );

export const nodeErrorsSchema: z.ZodType<NodeErrorsFile> = z
  .object({
    everyS: z.number().positive(),
    triggersPerValue: z.int().positive(),
    nodes: z.array(z.object({ name: z.string(), errorsUs: z.array(z.number().nonnegative().nullable()) })).min(1),
  })
  .refine(
    ({ nodes }) => nodes.every(({ errorsUs }) => errorsUs.length === nodes[0]!.errorsUs.length),
    'the nodes do not all have the same number of errors',
  );

const timeNs = z.number().nonnegative();
const RECORDED = Object.entries(FAULTS).filter(([, { entry }]) => entry);

/** Undefined for an entry that has no part in the story. */
export const entrySchema: z.ZodType<JournalEntry | undefined> = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['boot', 'spawn', 'exit']) }).transform(() => undefined),
  z.object({ type: z.literal('root'), timeNs, node: z.string(), root: z.string().nullable() }),
  z.object({
    type: z.literal('fault'),
    timeNs,
    fault: z.enum(RECORDED.map(([verb]) => verb as FaultEntry['fault'])),
    origin: z.enum(['scenario', 'live', 'outside']),
    nodes: z.array(z.string()).optional(),
    ...(z.object(Object.assign({}, ...RECORDED.map(([, { entry }]) => entry!.fields))).partial().shape as object),
  }),
]);
