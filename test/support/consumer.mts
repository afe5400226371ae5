// A user's program. .ci/run compiles and runs it against the installed package, away from this checkout.
import { loadScenario, run, type Summary } from 'floodlab';

const scenario = await loadScenario('grid', { duration: '10m', 'expect.meanGlobalError': '8us' });
const { expectations }: Summary = await run(scenario);
if (!expectations[0]?.met) throw new Error(`the installed library missed ${JSON.stringify(expectations)}`);
