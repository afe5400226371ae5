import { join } from 'node:path';
import { explain } from '../../packages/orchestrator/src/explain/explain.ts';
import { run } from '../../packages/orchestrator/src/api/run.ts';
import { explainJson, explainText } from '../../packages/orchestrator/src/ui/text/explain-text.ts';
import { scratch } from './cli.ts';

/** The folder of an inline run. */
export async function saved(scenario) {
  const out = join(scratch(), 'run');
  await run(scenario, { fleet: 'inline', out });
  return out;
}

/** What `explain --json` gives, and its text on one line. */
export async function ask(folder, node?, atS?) {
  const explanation = await explain(folder, { node, atNs: atS && atS * 1e9 });
  return { ...explainJson(explanation), text: explainText(explanation).replace(/\s+/g, ' ') };
}
