// Feeds a testbed's log to the figures of a run, and keeps of them what a log can tell.
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { VERSION } from '../base/package-files.ts';
import { readText } from '../base/text.ts';
import { listed } from '../base/words.ts';
import type { RunFacts } from '../events/events.ts';
import { NodeErrors } from '../figures/by-node/node-errors.ts';
import { Measurement } from '../figures/measurement.ts';
import { type Log, readLog } from '../input/readings/read-log.ts';
import type { LogRow } from '../input/readings/timing.ts';
import type { Reach } from '../network/reach.ts';
import { claimFolder, writeJson, writing } from '../results/folder.ts';
import { RunFolder, writeNodeFiles } from '../results/run-folder.ts';
import { type LogSummary, UNTOLD } from '../results/summary.ts';
import { labelOf } from '../scenario/files/load.ts';
import type { Override } from '../scenario/files/overrides.ts';
import { doubted, silenceIn } from './doubts.ts';
import { eventsOf } from './log-events.ts';
import { type LogPlan, planLog } from './log-plan.ts';

export interface AnalyseOptions {
  out?: string;
  topology?: string;
  overrides: Override[];
}

/** For a log without a topology, whose stand-in links must give no local error. */
class WithoutNeighbours extends Measurement {
  private unlinked: Reach | undefined;

  override reach(): Reach {
    return (this.unlinked ??= { ...super.reach(), links: [] });
  }
}

/** Writes every result but the report. Bad input leaves no folder behind. */
export async function analyse(path: string, options: AnalyseOptions): Promise<{ folder: string; summary: LogSummary }> {
  const startedAt = new Date().toISOString();
  const text = await readText(path);
  const log = readLog(path, text);
  const plan = await planLog(log, options.topology, options.overrides);
  const { topology, network } = plan;
  const rowsOf = network.names.map((): LogRow[] => []);
  for (const [name, rows] of log.nodes) rowsOf[network.address(name)] = rows;

  const name = labelOf(path);
  const folder = claimFolder(options.out, name);
  const inputs = {
    'log.file': keep(folder, `inputs/readings/${basename(path)}`, path, text),
    ...(topology &&
      'file' in topology && { 'topology.file': keep(folder, `inputs/${basename(topology.file)}`, topology.file) }),
  };
  const measurement = measure(log, rowsOf, plan, folder);
  const summary: LogSummary = {
    format: 1,
    version: VERSION,
    name,
    startedAt,
    log: { file: path, triggers: log.triggers, readings: rowsOf.reduce((sum, rows) => sum + rows.length, 0) },
    scenario: knownSettings(plan),
    inputs,
    complete: true,
    nodes: network.names.length,
    ...figuresOf(measurement, log, rowsOf, plan),
  };
  writeJson(join(folder, 'summary.json'), summary);
  return { folder, summary };
}

/** A pipe cannot be read again, so its text is kept. */
function keep(folder: string, copy: string, path: string, text = ''): string {
  const target = join(folder, copy);
  writing(target, () => {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, statSync(path).isFile() ? readFileSync(path) : text);
  });
  return copy;
}

function measure(log: Log, rowsOf: LogRow[][], plan: LogPlan, folder: string): Measurement {
  const measurement: Measurement = new (plan.topology ? Measurement : WithoutNeighbours)(plan, (sample) =>
    files.observe(sample),
  );
  const files = new RunFolder(folder, measurement.world);
  const nodeErrors = new NodeErrors(plan, measurement.world);
  for (const event of eventsOf(log, rowsOf, plan)) {
    // The boots are made up, so they stay out of the journal.
    if (event.type !== 'boot') files.observe(event);
    measurement.observe(event);
    nodeErrors.observe(event);
  }
  files.observe({ type: 'ended' });
  files.finish(undefined);
  if (log.has.root || plan.root !== undefined)
    writeNodeFiles(folder, nodeErrors.stabilityRows(), nodeErrors.overTime());
  return measurement;
}

function knownSettings({ scenario, topology, root, network }: LogPlan): LogSummary['scenario'] {
  const { duration, protocol, measure, expect } = scenario;
  return {
    ...(topology && { topology }),
    ...(root !== undefined && { root: network.names[root]! }),
    duration,
    protocol: { period: protocol.period },
    measure: { every: measure.every, warmup: measure.warmup },
    expect,
  };
}

type Figures = Omit<
  LogSummary,
  'format' | 'version' | 'name' | 'startedAt' | 'log' | 'scenario' | 'inputs' | 'complete' | 'nodes'
>;

function figuresOf(measurement: Measurement, log: Log, rowsOf: LogRow[][], plan: LogPlan): Figures {
  // Of the facts only the frames are read, and those are among the untold.
  const all = measurement.summarise({ complete: true } as RunFacts);
  const silence = silenceIn(rowsOf, log.triggers, plan);
  const gap = silence ?? measurement.coverage.gap();
  const named = new Set(rowsOf.flatMap((rows) => rows.flatMap(({ root }) => root ?? [])));
  const strangers = [...named].filter((root) => !plan.network.has(root));
  const warnings = [
    ...log.warnings,
    ...plan.warnings,
    strangers.length > 0 &&
      `The column "root" names ${listed(strangers)}, of which the log has no readings. That counts as no root.`,
    log.has.root && plan.root !== undefined && 'The log names each node’s root, and errors are taken against that one.',
    gap && `The error figures prove little: ${gap}.`,
  ];
  return {
    ...all,
    ...UNTOLD,
    localErrorUs: plan.topology ? all.localErrorUs : null,
    errorByHopUs: all.errorByHopUs.length > 0 ? all.errorByHopUs : null,
    syncedFraction: log.has.synced ? all.syncedFraction : null,
    ...(!log.has.root && { roots: null, rivalRootsFraction: null }),
    expectations: all.expectations.map((each) => doubted(each, silence, log.resolutionNs)),
    warnings: warnings.filter((text) => typeof text === 'string'),
  };
}
