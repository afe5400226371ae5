// `floodlab agent` without the other commands, for containers: it starts in a fraction of the time and memory.
import { Command } from 'commander';
import { addAgent } from './agent.ts';
import { execute } from './program.ts';

const program = new Command('floodlab').exitOverride();
addAgent(program);
void execute(program);
