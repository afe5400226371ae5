import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/errors.ts';
import type { Summary } from '../../results/summary.ts';
import { validate } from '../../base/fields.ts';
import { parseDuration } from '../../base/units.ts';
import type { Marked } from '../charts/marks.ts';
import { type Point, Thinned } from '../charts/thinned.ts';
import type { NetworkFile } from '../../results/run-folder.ts';
import { type Moment, Story } from '../text/story.ts';
import { Distribution } from './distribution.ts';
import { readJson, readLines, readNumbers } from '../../results/read-files.ts';
import { type NodeEnergyRow, readEnergy, readNodeErrors, readStability } from '../../results/node-files.ts';
import { type Records, readRecords } from './read-records.ts';
import { entrySchema, networkSchema, summarySchema } from '../../results/run-schemas.ts';
import type { NodeErrorsFile, StabilityRow } from '../../figures/by-node/node-errors.ts';

const MAX_LISTED_MOMENTS = 100;
/** About one for each two pixels of the plot. */
const MARK_SLOTS = 500;

const TRACES = ['globalUs', 'localUs', 'live', 'synced', 'roots', 'estimateUs', 'trueDelayUs'] as const;
type Trace = (typeof TRACES)[number];

/** What the report needs of a run folder. Its size does not grow with the length of the run. */
export interface RunData {
  /** As the user named it. */
  folder: string;
  /** A killed run has neither. */
  summary: Summary | undefined;
  network: NetworkFile | undefined;
  endS: number;
  warmupS: number;
  /** Against true time in seconds. */
  traces: Record<Trace, Point[]>;
  distributions: Record<'global' | 'local', Point[]>;
  /** The first trigger after warm-up with the greatest global error. Old folders name no node. */
  worst: { atNs: number; errorUs: number; node: string | undefined } | undefined;
  nodeErrors: NodeErrorsFile | undefined;
  stability: StabilityRow[] | undefined;
  energy: NodeEnergyRow[] | undefined;
  records: Records;
  story: { first: Moment[]; count: number; marks: Marked[] };
  /** Against the host's time in seconds. */
  load: Record<'cores' | 'rssMb', Point[]>;
}

export async function readRun(folder: string): Promise<RunData> {
  const optional = (name: string): string | false => existsSync(join(folder, name)) && join(folder, name);
  const [summaryPath, networkPath] = [optional('summary.json'), optional('network.json')];
  const summary = summaryPath ? await readJson(summaryPath, summarySchema) : undefined;
  const network = networkPath ? await readJson(networkPath, networkSchema) : undefined;
  const warmupS = summary ? parseDuration(summary.scenario.measure.warmup) / 1e9 : 0;
  const { lastS, ...errors } = await readErrors(join(folder, 'errors.csv'), summary, warmupS);
  const plannedS = summary?.complete ? parseDuration(summary.scenario.duration) / 1e9 : lastS;
  const story = await readStory(join(folder, 'events.jsonl'), !summary, plannedS);
  const load = await readLoad(join(folder, 'host.csv'), !summary);
  const endS = Math.max(plannedS, story.marks.at(-1)?.atS ?? 0);
  const [nodeErrors, stability] = [await readNodeErrors(folder), await readStability(folder)];
  const records = await readRecords(folder, !summary, endS);
  const energy = await readEnergy(folder);
  return { energy, folder, summary, network, endS, warmupS, ...errors, nodeErrors, stability, records, story, load };
}

async function readErrors(
  path: string,
  summary: Summary | undefined,
  warmupS: number,
): Promise<Pick<RunData, 'traces' | 'distributions' | 'worst'> & { lastS: number }> {
  const traces = TRACES.map((name) => ({ name, thinned: new Thinned() }));
  const [global, local] = [new Distribution(), new Distribution()];
  let [lastNs, everyNs] = [0, 0];
  let worst: RunData['worst'];
  await readNumbers(
    path,
    !summary,
    {
      needed: ['time_ns', 'live', 'synced', 'roots'],
      optional: ['global_ns', 'local_ns', 'delay_estimate_ns', 'delay_true_ns'],
    },
    (row, text) => {
      // A row that has gone may have held the peak.
      everyNs ||= row.time_ns;
      if (everyNs <= 0) throw new Error('time_ns is not above 0');
      if (row.time_ns !== lastNs + everyNs)
        throw new Error(`time_ns is ${row.time_ns}, where the trigger at ${lastNs + everyNs} is due`);
      if (Math.min(row.global_ns ?? 0, row.local_ns ?? 0) < 0) throw new Error('an error is negative');
      lastNs = row.time_ns;
      const us = (ns: number | null): number | null => (ns === null ? null : ns / 1000);
      const values: Record<Trace, number | null> = {
        globalUs: us(row.global_ns),
        localUs: us(row.local_ns),
        live: row.live,
        synced: row.synced,
        roots: row.roots,
        estimateUs: us(row.delay_estimate_ns),
        trueDelayUs: us(row.delay_true_ns),
      };
      for (const { name, thinned } of traces) thinned.add(lastNs / 1e9, values[name]);
      if (lastNs / 1e9 < warmupS) return;
      global.add(values.globalUs);
      local.add(values.localUs);
      if (values.globalUs !== null && values.globalUs > (worst?.errorUs ?? -1))
        worst = { atNs: lastNs, errorUs: values.globalUs, node: text('worst_node') || undefined };
    },
  );
  const lastS = lastNs / 1e9;
  if (summary && lastS !== summary.measuredS) {
    throw new InputError(
      `${path} is damaged: it ends at ${lastS} s, and summary.json says that the run got to ${summary.measuredS} s`,
    );
  }
  return {
    lastS,
    worst,
    traces: Object.fromEntries(traces.map(({ name, thinned }) => [name, thinned.points()])) as RunData['traces'],
    distributions: { global: global.points(), local: local.points() },
  };
}

async function readStory(path: string, mayBeCut: boolean, endS: number): Promise<RunData['story']> {
  const story = new Story();
  const first: Moment[] = [];
  const marks = new Map<string, Required<Marked>>();
  let count = 0;
  await readLines(path, mayBeCut, (line) => {
    const moment = story.tell(validate(entrySchema, JSON.parse(line)));
    if (!moment) return;
    if (++count <= MAX_LISTED_MOMENTS) first.push(moment);
    const slot = `${moment.kind} ${Math.floor(MARK_SLOTS * Math.min(1, moment.atS / endS))}`;
    const mark = marks.get(slot) ?? { ...moment, count: 0 };
    marks.set(slot, { ...mark, count: mark.count + 1 });
  });
  return { first, count, marks: count === first.length ? first : [...marks.values()] };
}

async function readLoad(path: string, mayBeCut: boolean): Promise<RunData['load']> {
  const [cores, rssMb] = [new Thinned(250), new Thinned(250)];
  let last: { wall_s: number; cpu_s: number } | undefined;
  await readNumbers(path, mayBeCut, { needed: ['wall_s', 'cpu_s', 'rss_mb'] }, (row) => {
    rssMb.add(row.wall_s, row.rss_mb);
    // The system counts CPU time in ticks of 10 ms for each process, so a short interval gives noise.
    if (last && row.wall_s - last.wall_s < 0.5) return;
    if (last) cores.add(row.wall_s, (row.cpu_s - last.cpu_s) / (row.wall_s - last.wall_s));
    last = row;
  });
  return { cores: cores.points(), rssMb: rssMb.points() };
}
