import type { Command } from 'commander';
import { jsonSchema } from '../scenario/schema/json-schema.ts';
import { examples } from './program.ts';

export const SCHEMA_FILE = 'scenario.schema.json';

export function addSchema(program: Command): void {
  program
    .command('schema')
    .description("print the scenario's JSON Schema, for an editor or a validator")
    .addHelpText('after', examples(`floodlab schema > ${SCHEMA_FILE}`))
    .action(() => void process.stdout.write(schemaText()));
}

export function schemaText(): string {
  return `${JSON.stringify(jsonSchema(), null, 2)}\n`;
}
