import { Command } from 'commander';
import { VERSION } from '../base/package-files.ts';
import { shippedScenarios } from '../scenario/files/load.ts';
import { addAgent } from './agent.ts';
import { addAnalyse } from './analyse.ts';
import { addCheck } from './check.ts';
import { addCompare } from './compare.ts';
import { addCompose } from './compose.ts';
import { addExplain } from './explain.ts';
import { addFuzz } from './fuzz.ts';
import { addInit } from './init.ts';
import { examples, execute } from './program.ts';
import { addReproduce } from './reproduce.ts';
import { addReport } from './report.ts';
import { addRun } from './run.ts';
import { addSchema } from './schema.ts';
import { addSweep } from './sweep.ts';
import { addWorker } from './worker.ts';

const program = new Command('floodlab')
  .description('Emulate time synchronisation in a wireless sensor network, with one OS process per node')
  .version(VERSION)
  .exitOverride()
  .addHelpText('after', () => {
    const shown = examples('floodlab run', 'floodlab run root-failover', 'floodlab help run');
    return `${shown}\n\nShipped scenarios: ${shippedScenarios().join(', ')}`;
  });

addRun(program);
addInit(program);
addCheck(program);
addSchema(program);
addSweep(program);
addFuzz(program);
addAnalyse(program);
addCompare(program);
addReproduce(program);
addReport(program);
addExplain(program);
addCompose(program);
addAgent(program);
addWorker(program);

await execute(program);
