// A thread of an executor: it runs each scenario that it is sent, inline.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../base/errors.ts';
import { consoleEcho } from '../../events/console-echo.ts';
import { makePlan } from '../../scenario/plan/plan.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { runPlan } from '../../run/run.ts';
import { figuresOf, type RunOutcome } from './executor.ts';

/** While a run goes on, the share of it that is done. */
export type WorkerMessage = number | RunOutcome;

const tell = (message: WorkerMessage): void => parentPort!.postMessage(message);

parentPort!.on('message', (scenario: Scenario) => {
  runInline(scenario).then(tell, (error: unknown) => tell({ error: messageOf(error) }));
});

async function runInline(scenario: Scenario): Promise<RunOutcome> {
  const plan = await makePlan(scenario);
  const { summary, error } = await runPlan(plan, {
    prepare(session) {
      session.attach(consoleEcho(plan.network.names, (line) => process.stderr.write(`${line}\n`)));
      session.attach({ observe: (event) => event.type === 'progress' && tell(event.atNs / plan.durationNs) });
    },
  });
  if (error || !summary) throw error;
  return { figures: figuresOf(summary, plan.durationNs) };
}
