import { type FuzzFinding, FuzzFolder, type FuzzResult } from '../../results/fuzz-folder.ts';
import { runsUserCode } from '../../settings/protocols.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { inParallel, type StudyContext } from '../run-all.ts';
import { shrink } from './shrink.ts';
import {
  checkFuzzable,
  failuresOf,
  faultsOf,
  judgedIn,
  KEPT_EXPECTATIONS,
  trialOf,
  withEvents,
  withTimeToConverge,
} from './trial.ts';
import { INVARIANTS } from '../../invariants/violation.ts';
import type { RunFigures } from '../executor/executor.ts';
import type { Study } from '../study.ts';
import { StudyInputs } from '../inputs.ts';
import { flatten } from '../flat-scenario.ts';
import { printable } from '../../base/words.ts';

export const DEFAULT_RUNS = 200;
export const MAX_RUNS = 10_000_000;

/** The simplest run so far that failed in one way, and how many did. */
interface Case {
  run: number;
  scenario: Scenario;
  text: string;
  count: number;
}

type WorstFigure = keyof FuzzResult['worst'];

const WORST: Record<WorstFigure, (figures: RunFigures) => number | null> = {
  failoverPeriods: ({ failovers }) =>
    failovers.length > 0 ? Math.max(...failovers.map((each) => each.waitedPeriods)) : null,
  timeStepUs: ({ maxTimeStepUs }) => maxTimeStepUs,
  globalErrorUs: ({ globalErrorUs }) => globalErrorUs.max,
};

/** Beside the result, `scenarios` has what each file that it names would hold. */
export function fuzzStudy(plan: Plan, runs: number): Study<{ result: FuzzResult; scenarios: FuzzFolder['scenarios'] }> {
  const warnings = checkFuzzable(plan);
  const inputs = new StudyInputs();
  return {
    command: 'fuzz',
    settings: { '--runs': String(runs), ...flatten(plan.scenario, inputs.digest) },
    inputs,
    hasCode: runsUserCode(plan.scenario),
    async run(context) {
      for (const warning of warnings) context.say(`warning: ${warning}`);
      const folder = new FuzzFolder(context.folder, (scenario) => inputs.withRelativeCopies(scenario));
      const result = await fuzz(withTimeToConverge(plan), runs, folder, context);
      folder.finish(result);
      return { result, scenarios: folder.scenarios };
    },
  };
}

/** Runs random schedules, and shrinks one failure of each kind. The result does not depend on which run ends first. */
async function fuzz(plan: Plan, planned: number, folder: FuzzFolder, context: StudyContext): Promise<FuzzResult> {
  const { executor, signal, say } = context;
  const { seed } = plan.scenario;
  const cases = new Map<string, Case>();
  const records = new Map<WorstFigure, { run: number; value: number }>();
  const checked = ['invariants', ...KEPT_EXPECTATIONS.filter((key) => plan.scenario.expect[key] !== undefined)];
  const judged = new Map([...checked, ...INVARIANTS].map((name) => [name, 0]));
  let [runs, failed] = [0, 0];

  await inParallel(planned, context, async (run) => {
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
      if (!best) say(printable(`found ${kind}: ${text}`));
    }
    for (const name of Object.keys(WORST) as WorstFigure[]) {
      const value = outcome.figures ? WORST[name](outcome.figures) : null;
      const record = records.get(name);
      if (value !== null && (!record || (value - record.value || record.run - run) > 0))
        records.set(name, { run, value });
    }
  });

  const kinds = [...cases.keys()].sort();
  if (kinds.length > 0 && !signal.aborted) say(`shrinking ${kinds.join(', ')}`);
  await inParallel(kinds.length, { ...context, onProgress: undefined }, (index) => {
    const kind = kinds[index]!;
    const found = cases.get(kind)!;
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
  });

  const worstOf = (name: WorstFigure): FuzzResult['worst'][WorstFigure] => {
    const record = records.get(name);
    return record ? { value: record.value, file: folder.save(`worst-${name}`, trialOf(plan, seed, record.run)) } : null;
  };
  const findings = kinds.map((kind): FuzzFinding => {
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
