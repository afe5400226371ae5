// Every feature works with every other. CONTRIBUTING.md has the long form.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFailed, test } from 'vitest';
import { chooseMode } from '../packages/orchestrator/src/engine/fleets/mode.ts';
import { explain } from '../packages/orchestrator/src/explain/explain.ts';
import { claimFolder } from '../packages/orchestrator/src/results/folder.ts';
import { runPlan } from '../packages/orchestrator/src/run/run.ts';
import { load } from '../packages/orchestrator/src/scenario/files/load.ts';
import { scenarioSchema } from '../packages/orchestrator/src/scenario/schema/schema.ts';
import { writeReport } from '../packages/orchestrator/src/ui/report/index.ts';
import { summaryText } from '../packages/orchestrator/src/ui/terminal/summary-text.ts';
import { explainJson, explainText } from '../packages/orchestrator/src/ui/text/explain-text.ts';
import { read, scratch } from './support/cli.ts';
import { keysOfSchema, keysOfValue } from './support/drawn/keys.ts';
import { drawScenario } from './support/drawn/scenario.ts';
import { NAMES } from './support/drawn/values.ts';
import { needsClang } from './support/toolchain.ts';

const SEED = Number(process.env.DRAWN_SEED ?? 1);
const COUNT = Number(process.env.DRAWN_COUNT ?? 50);
const AS_PROCESSES = Number(process.env.DRAWN_PROCESSES ?? 12);
/** The summary has the scenario too, where the order of its keys does not count. */
const LEFT_OUT = ['host.csv', 'replay.yaml'];
const NO_VALUE = /.{0,60}(\bNaN\b|\bundefined\b|\bInfinity\b|\[object ).{0,60}/;

test('the drawn scenarios use every key and every protocol', async () => {
  const used = new Set<string>();
  const wanted = [...keysOfSchema(scenarioSchema), ...NAMES];
  expect(wanted).toEqual(expect.arrayContaining(['events.temperature.file', 'links.overrides.spike.max']));
  const unused = () => wanted.filter((each) => !used.has(each));
  for (let number = 1; number <= 1000 && unused().length > 0; number++) {
    const scenario = await drawScenario(1, number);
    for (const each of [...keysOfValue(scenario), scenario.protocol?.name]) used.add(each);
  }
  expect(unused(), 'add these to test/support/drawn/values.ts').toEqual([]);
});

const numbers = Array.from({ length: COUNT }, (_, index) => index + 1);

test.for(numbers)(
  'scenario %i gives the same bytes every way, a report and an explanation',
  async (number, context) => {
    const scenario = await drawScenario(SEED, number);
    onTestFailed(() => console.error(`Scenario ${number} of seed ${SEED}: ${JSON.stringify(scenario)}`));
    if (JSON.stringify(scenario).includes('.c"')) needsClang(context);
    const home = scratch();
    const [source, folder] = [join(home, 'drawn.json'), join(home, 'inline')];
    writeFileSync(source, JSON.stringify(scenario));

    const summary = await runInto(folder, source, { fleet: 'inline' });
    const results = resultsIn(folder);
    await runInto(join(home, 'replay'), join(folder, 'replay.yaml'), { fleet: 'inline' });
    expect(resultsIn(join(home, 'replay')), 'the replay').toEqual(results);
    if (number <= AS_PROCESSES) {
      await runInto(join(home, 'process'), source, {
        fleet: 'process',
        transport: number % 2 ? 'multicast' : 'unicast',
      });
      expect(resultsIn(join(home, 'process')), 'the processes').toEqual(results);
    }

    const page = read(await writeReport(folder)).replace(/<(script|style)\b.*?<\/\1>/gs, '');
    expect(NO_VALUE.exec(page + summaryText(summary, 'drawn', []))?.[0]).toBeUndefined();
    await checkExplanation(folder);
  },
);

async function runInto(folder, source, options) {
  const { plan } = await load(source);
  const mode = chooseMode(options, plan);
  const { summary, error } = await runPlan(plan, { mode, folder: claimFolder(folder, ''), pcap: true });
  if (error || !summary) throw error;
  return summary;
}

/** Every file, less what tells of the host and of where the inputs were. */
function resultsIn(folder) {
  const names = readdirSync(folder).filter((name) => !LEFT_OUT.includes(name) && statSync(join(folder, name)).isFile());
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
  const summary = JSON.parse(files['summary.json'].replace(/\/[^"\s]*\//g, ''));
  return {
    ...files,
    'events.jsonl': files['events.jsonl'].split('\n').filter((line) => !/"type":"(spawn|exit)"/.test(line)),
    'summary.json': { ...summary, name: null, host: null, startedAt: null },
  };
}

/** Only a run that never measured an error may have nothing to explain. */
async function checkExplanation(folder) {
  const hasError = /^\d+,\d/m.test(read(folder, 'errors.csv'));
  const explanation = await explain(folder, {}).catch((error) => {
    if (hasError || !error.message.startsWith('there is no error to explain')) throw error;
  });
  if (!explanation) return;
  expect(NO_VALUE.exec(explainText(explanation) + JSON.stringify(explainJson(explanation)))?.[0]).toBeUndefined();
}
