import { join } from 'node:path';
import { PROTOCOLS } from '@floodlab/node-agent';
import { PACKAGE_ROOT, VERSION } from '../../base/package-files.ts';
import { load } from '../../scenario/files/load.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { normalise } from '../../scenario/schema/schema.ts';
import { PERIODS_S, PUBLISHED } from './paper.ts';
import { measurePaths } from './paths.ts';
import { runAll, type StudyContext } from '../run-all.ts';
import { Series, seedsFrom } from '../series.ts';
import { rangeOf } from '../statistics.ts';
import type { RunFigures } from '../executor/executor.ts';
import type { Study } from '../study.ts';
import { StudyInputs } from '../inputs.ts';
import type {
  AccuracyRow,
  ConvergenceRow,
  ModelResult,
  PeriodRow,
  ReproduceResult,
} from '../../results/study-schemas.ts';

/** The two differ only in how much they sample. */
const FULL = { seeds: 10, powerUps: 50, rounds: 120, floods: 10_000 };
const QUICK = { seeds: 2, powerUps: 4, rounds: 30, floods: 1000 };
type Size = typeof FULL;

const PERIOD_S = 30;
/** In periods. FCSA can need 400 to converge, and the other slow ones 100. */
const WATCHED = { fcsa: 480, slow: 160, rapid: 40 };
const RAPID_WARMUP = 20;

/** Section VI's testbed, with whatever the paper does not state at its default. FCSA needs some 2.5 hours to converge. */
const IDEAL = {
  topology: { line: 25 },
  duration: '6h',
  protocol: { election: false },
  radio: { csma: 'slotted', interference: 'everyone' },
  measure: { warmup: '3h' },
};
const CALIBRATED = join(PACKAGE_ROOT, 'topologies', 'paper-testbed.yaml');
/** The delay was chosen by FTSP's row, the skew by FCSA's, and the jitter and spikes by those of PulseSync and RMTS. */
const FITTED = { global: ['ftsp', 'fcsa', 'pulsesync', 'rmts'], local: ['pulsesync', 'rmts'] };
/** The two that the paper's claim about long periods compares. */
const CALIBRATED_PERIODS = ['pulsesync', 'rdc-rmts'];

export function reproduceStudy(quick: boolean): Study<ReproduceResult> {
  const run = (context: StudyContext): Promise<ReproduceResult> => reproduce(quick, context);
  return {
    command: 'reproduce',
    settings: { '--quick': String(quick) },
    inputs: new StudyInputs(),
    hasCode: false,
    run,
  };
}

async function reproduce(quick: boolean, context: StudyContext): Promise<ReproduceResult> {
  const size = quick ? QUICK : FULL;
  // The paper varies the period for rapid flooding only.
  const rapid = Object.keys(PROTOCOLS).filter((name) => PROTOCOLS[name]!.flooding === 'rapid');
  const ideal = experiments('ideal', normalise(IDEAL, '.'), rapid, size);
  const calibrated = experiments('calibrated', (await load(CALIBRATED)).scenario, CALIBRATED_PERIODS, size);
  const all = [...ideal.series, ...calibrated.series];
  const ranAll = await runAll(all, context);
  const paths = await measurePaths(size.floods, context.signal);
  return {
    format: 1,
    version: VERSION,
    quick,
    complete: ranAll && paths !== null,
    ...ideal.result(),
    calibrated: { ...calibrated.result(), fitted: FITTED },
    paths,
    notes: notes(size),
    failures: all.flatMap(({ failures }) => failures),
  };
}

/** The runs on one setting of the model. `result` reads them once they have run. */
function experiments(
  model: string,
  setting: Scenario,
  byPeriod: string[],
  size: Size,
): { series: Series[]; result(): ModelResult } {
  const protocols = Object.keys(PROTOCOLS);
  const series = (study: string, name: string, seeds: number, scenario: Scenario): Series =>
    new Series(
      `${study} of ${name}, ${model}`,
      normalise({ ...scenario, protocol: { ...scenario.protocol, name } }, '.'),
      seedsFrom(1, seeds),
    );
  const lasting = (warmup: number, periods: number, periodS = PERIOD_S): Scenario => ({
    ...setting,
    duration: `${(warmup + periods) * periodS}s`,
    protocol: { ...setting.protocol, period: `${periodS}s` },
    // Ten triggers a round are enough, and at long periods more would be most of the work.
    measure: { ...setting.measure, every: `${Math.max(10, periodS / 10)}s`, warmup: `${warmup * periodS}s` },
  });
  const accuracy = protocols.map((name) => series('accuracy', name, size.seeds, setting));
  const convergence = protocols.map((name) =>
    series('convergence', name, size.powerUps, lasting(0, watchedPeriods(name))),
  );
  const periods = byPeriod.flatMap((name) =>
    PERIODS_S.map((periodS) => ({
      periodS,
      runs: series(`a period of ${periodS} s`, name, size.seeds, lasting(RAPID_WARMUP, size.rounds, periodS)),
    })),
  );
  return {
    series: [...accuracy, ...convergence, ...periods.map(({ runs }) => runs)],
    result: () => ({
      scenario: setting,
      accuracy: accuracy.map(accuracyRow),
      convergence: convergence.map(convergenceRow),
      periods: periods.map(({ periodS, runs }) => periodRow(runs, periodS)),
    }),
  };
}

function watchedPeriods(protocol: string): number {
  return protocol === 'fcsa' ? WATCHED.fcsa : WATCHED[PROTOCOLS[protocol]!.flooding];
}

function accuracyRow(series: Series): AccuracyRow {
  const protocol = series.scenario.protocol.name!;
  const { meanGlobalErrorUs, meanLocalErrorUs, ...rest } = series.headline();
  const hops = Math.max(0, ...series.finished.map((run) => run.errorByHopUs.length));
  const means = series.finished.map((run) => run.globalErrorUs.mean);
  const exact = (run: RunFigures): number | null => run.exactGlobalErrorUs?.mean ?? null;
  const isStamped = series.scenario.measure.trigger === 'stamped';
  const ours = {
    min: series.least((run) => run.globalErrorUs.min),
    mean: meanGlobalErrorUs,
    max: series.most((run) => run.globalErrorUs.max),
  };
  return {
    protocol,
    runs: series.tally(),
    globalErrorUs: { paper: PUBLISHED[protocol]?.global ?? null, ours },
    seedMeansUs: means.includes(null) ? null : rangeOf(means),
    exactGlobalErrorUs: isStamped
      ? { ...series.mean(exact), median: rangeOf(series.finished.map(exact)).median }
      : null,
    localErrorUs: { paper: PUBLISHED[protocol]?.local ?? null, ours: meanLocalErrorUs },
    errorByHopUs: Array.from({ length: hops }, (_, hop) => series.mean((run) => run.errorByHopUs[hop] ?? null).mean),
    ...rest,
  };
}

function convergenceRow(series: Series): ConvergenceRow {
  const protocol = series.scenario.protocol.name!;
  return {
    protocol,
    runs: series.tally(),
    paper: PUBLISHED[protocol]?.periods ?? null,
    ours: rangeOf(series.finished.map((run) => run.convergedAfterPeriods)),
    watchedPeriods: watchedPeriods(protocol),
  };
}

function periodRow(series: Series, periodS: number): PeriodRow {
  return { protocol: series.scenario.protocol.name!, periodS, runs: series.tally(), ...series.headline() };
}

function notes({ seeds, powerUps, rounds }: Size): string[] {
  return [
    'All protocols run on a line of 25 with a fixed root, slotted CSMA-CA, and all nodes sharing the air.',
    'Ideal: the default link delay, jitter and wander, which are assumptions, and an exact trigger. Errors are over the last 3 of 6 hours.',
    'Calibrated: the scenario paper-testbed, one setting for all protocols. Errors are over the last 2 of 3 hours.',
    'A figure marked "fitted" was used to choose that setting, so its match is no evidence. One marked "follows" was not used.',
    'The calibrated trigger is stamped like a frame, which is far noisier than the 0.07 µs that the paper gives for its own.',
    `± is the 95% interval over ${seeds} seeds. Where one seed's mean is over twice another's, the median and range stand in its place.`,
    `Convergence is over ${powerUps} power-ups, from the last power-on until all nodes stay within 200 µs. ` +
      'The paper does not state its criterion, so the two columns may not count the same thing.',
    `Each period is measured over ${rounds} rounds of ${seeds} seeds, after ${RAPID_WARMUP} of warm-up.`,
    'The paper only plots error by hop and error against the period, so those tables have none of its figures.',
    "The floods use a range of 30 m: the paper's 80 m does not give the depth of 9 that it reports.",
    'docs/validation.md says which figures are not reproduced, and why.',
  ];
}
