import type { Finding, FuzzFolder, FuzzResult } from '../../results/fuzz-folder.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import type { Figures } from '../executor/figures.ts';
import { inParallel, type StudyOptions } from '../run-all.ts';
import { shrink } from './shrink.ts';
import { failuresOf, faultsOf, judgedIn, KEPT_EXPECTATIONS, trialOf, withEvents, withTimeToConverge } from './trial.ts';
import { INVARIANTS } from '../../invariants/violation.ts';

export interface FuzzOptions extends Omit<StudyOptions, 'onOutcome'> {
  runs: number;
  seed: number;
  folder: FuzzFolder;
  onNews: (text: string) => void;
}

interface Case {
  run: number;
  scenario: Scenario;
  text: string;
  count: number;
}

type WorstFigure = keyof FuzzResult['worst'];

const WORST: Record<WorstFigure, (figures: Figures) => number | null> = {
  failoverPeriods: ({ failovers }) =>
    failovers.length > 0 ? Math.max(...failovers.map((each) => each.waitedPeriods)) : null,
  timeStepUs: ({ maxTimeStepUs }) => maxTimeStepUs,
  globalErrorUs: ({ globalErrorUs }) => globalErrorUs.max,
};

/** Runs random schedules, and shrinks one failure of each kind. The result does not depend on which run ends first. */
export async function fuzz(given: Plan, options: FuzzOptions): Promise<FuzzResult> {
  const plan = withTimeToConverge(given);
  const { executor, folder, seed, signal, onNews } = options;
  const cases = new Map<string, Case>();
  const records = new Map<WorstFigure, { run: number; value: number }>();
  const checked = ['invariants', ...KEPT_EXPECTATIONS.filter((key) => plan.scenario.expect[key] !== undefined)];
  const judged = new Map([...checked, ...INVARIANTS].map((name) => [name, 0]));
  let [runs, failed] = [0, 0];

  await inParallel(options.runs, options, async (run) => {
    const scenario = trialOf(plan, seed, run);
    const outcome = await executor.run(scenario);
    if (!outcome) return;
    const failures = failuresOf(outcome);
    runs++;
    if (failures.size > 0) failed++;
    for (const name of judgedIn(outcome)) judged.set(name, judged.get(name)! + 1);
    for (const [kind, text] of failures) {
      const best = cases.get(kind);
      const found = { run, scenario, text, count: (best?.count ?? 0) + 1 };
      const isSimpler = !best || (scenario.events.length - best.scenario.events.length || run - best.run) < 0;
      cases.set(kind, isSimpler ? found : { ...best, count: found.count });
      if (isSimpler) folder.save(kind, scenario, text);
      if (!best) onNews(`found ${kind}: ${text}`);
    }
    for (const name of Object.keys(WORST) as WorstFigure[]) {
      const value = outcome.figures ? WORST[name](outcome.figures) : null;
      const record = records.get(name);
      if (value !== null && (!record || (value - record.value || record.run - run) > 0))
        records.set(name, { run, value });
    }
  });

  const kinds = [...cases.keys()].sort();
  if (kinds.length > 0 && !signal.aborted) onNews(`shrinking ${kinds.join(', ')}`);
  const shrinking = { ...options, onProgress: () => {} };
  await inParallel(kinds.length, shrinking, (index) =>
    shrinkCase(plan, kinds[index]!, cases.get(kinds[index]!)!, options),
  );

  const worstOf = (name: WorstFigure): FuzzResult['worst'][WorstFigure] => {
    const record = records.get(name);
    return record ? { value: record.value, file: folder.save(`worst-${name}`, trialOf(plan, seed, record.run)) } : null;
  };
  const findings = kinds.map((kind): Finding => {
    const { count, scenario, text } = cases.get(kind)!;
    return { kind, count, file: folder.save(kind, scenario, text), events: scenario.events.length, text };
  });
  return {
    format: 1,
    name: plan.name,
    seed,
    complete: !signal.aborted,
    checked,
    judged: Object.fromEntries([...judged].map(([name, count]) => [name, runs > 0 ? count / runs : 0])),
    runs,
    failed,
    findings,
    worst: {
      failoverPeriods: worstOf('failoverPeriods'),
      timeStepUs: worstOf('timeStepUs'),
      globalErrorUs: worstOf('globalErrorUs'),
    },
  };
}

function shrinkCase(plan: Plan, kind: string, found: Case, { executor, folder, signal }: FuzzOptions): Promise<void> {
  return shrink(faultsOf(found.scenario, plan), async (events) => {
    if (signal.aborted) return undefined;
    const scenario = withEvents(found.scenario, plan, events);
    const outcome = await executor.run(scenario);
    const text = outcome && failuresOf(outcome).get(kind);
    if (text === undefined) return undefined;
    Object.assign(found, { scenario, text });
    folder.save(kind, scenario, text);
    return faultsOf(scenario, plan);
  });
}
