import { join } from 'node:path';
import type { SavedSummary } from '../../results/summary.ts';
import { parseDuration } from '../../base/units.ts';
import type { Marked } from '../charts/marks.ts';
import { type Point, Downsampler } from '../charts/downsampler.ts';
import type { NetworkFile } from '../../results/run-folder.ts';
import { type Moment, MomentFinder } from '../text/moments.ts';
import { Distribution } from './distribution.ts';
import { readNumbers } from '../../results/read-files.ts';
import { type Records, readRecords } from './read-records.ts';
import type { NodeErrorsFile, StabilityRow } from '../../figures/by-node/node-errors.ts';
import {
  type NodeEnergyRow,
  readEnergy,
  readErrors,
  readJournal,
  readNetwork,
  readNodeErrors,
  readStability,
  readSummary,
} from '../../results/saved-results.ts';

const MAX_LISTED_MOMENTS = 100;
/** About one for each two pixels of the plot. */
const MARK_SLOTS = 500;

const CURVES = ['globalUs', 'localUs', 'live', 'synced', 'roots', 'estimateUs', 'trueDelayUs'] as const;
type Curve = (typeof CURVES)[number];

/** What the report needs of a run folder. Its size does not grow with the length of the run. */
export interface RunData {
  /** As the user named it. */
  folder: string;
  /** A killed run has neither. */
  summary: SavedSummary | undefined;
  network: NetworkFile | undefined;
  endS: number;
  warmupS: number;
  /** Against true time in seconds. */
  curves: Record<Curve, Point[]>;
  distributions: Record<'global' | 'local', Point[]>;
  /** The first trigger after warm-up with the greatest global error. Old folders name no node. */
  worst: { atNs: number; errorUs: number; node: string | undefined } | undefined;
  nodeErrors: NodeErrorsFile | undefined;
  stability: StabilityRow[] | undefined;
  energy: NodeEnergyRow[] | undefined;
  records: Records;
  timeline: { first: Moment[]; count: number; marks: Marked[] };
  /** Against the host's time in seconds. */
  load: Record<'cores' | 'rssMb', Point[]>;
}

export async function readRun(folder: string): Promise<RunData> {
  const [summary, network] = [await readSummary(folder), await readNetwork(folder)];
  const warmupS = summary ? parseDuration(summary.scenario.measure.warmup) / 1e9 : 0;
  const { lastS, ...errors } = await readCurves(folder, summary, warmupS);
  const plannedS = summary?.complete ? parseDuration(summary.scenario.duration) / 1e9 : lastS;
  const timeline = await readTimeline(folder, !summary, plannedS);
  const load = await readLoad(join(folder, 'host.csv'), !summary);
  const endS = Math.max(plannedS, timeline.marks.at(-1)?.atS ?? 0);
  const [nodeErrors, stability] = [await readNodeErrors(folder), await readStability(folder)];
  const records = await readRecords(folder, !summary, endS);
  const energy = await readEnergy(folder);
  return { energy, folder, summary, network, endS, warmupS, ...errors, nodeErrors, stability, records, timeline, load };
}

async function readCurves(
  folder: string,
  summary: SavedSummary | undefined,
  warmupS: number,
): Promise<Pick<RunData, 'curves' | 'distributions' | 'worst'> & { lastS: number }> {
  const curves = CURVES.map((name) => ({ name, downsampler: new Downsampler() }));
  const [global, local] = [new Distribution(), new Distribution()];
  let worst: RunData['worst'];
  const us = (ns: number | null): number | null => (ns === null ? null : ns / 1000);
  const lastNs = await readErrors(folder, summary, (row, node) => {
    const atNs = row.time_ns;
    const values: Record<Curve, number | null> = {
      globalUs: us(row.global_ns),
      localUs: us(row.local_ns),
      live: row.live,
      synced: row.synced,
      roots: row.roots,
      estimateUs: us(row.delay_estimate_ns),
      trueDelayUs: us(row.delay_true_ns),
    };
    for (const { name, downsampler } of curves) downsampler.add(atNs / 1e9, values[name]);
    if (atNs / 1e9 < warmupS) return;
    global.add(values.globalUs);
    local.add(values.localUs);
    const errorUs = values.globalUs ?? -1;
    if (errorUs > (worst?.errorUs ?? -1)) worst = { atNs, errorUs, node };
  });
  return {
    lastS: lastNs / 1e9,
    worst,
    curves: Object.fromEntries(
      curves.map(({ name, downsampler }) => [name, downsampler.points()]),
    ) as RunData['curves'],
    distributions: { global: global.points(), local: local.points() },
  };
}

async function readTimeline(folder: string, mayBeCut: boolean, endS: number): Promise<RunData['timeline']> {
  const finder = new MomentFinder();
  const first: Moment[] = [];
  const marks = new Map<string, Required<Marked>>();
  let count = 0;
  await readJournal(folder, mayBeCut, (entry) => {
    const moment = finder.next(entry);
    if (!moment) return;
    if (++count <= MAX_LISTED_MOMENTS) first.push(moment);
    const slot = `${moment.kind} ${Math.floor(MARK_SLOTS * Math.min(1, moment.atS / endS))}`;
    const mark = marks.get(slot) ?? { ...moment, count: 0 };
    marks.set(slot, { ...mark, count: mark.count + 1 });
  });
  return { first, count, marks: count === first.length ? first : [...marks.values()] };
}

async function readLoad(path: string, mayBeCut: boolean): Promise<RunData['load']> {
  const [cores, rssMb] = [new Downsampler(250), new Downsampler(250)];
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
