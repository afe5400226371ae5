// The keys that choose a protocol, wherever a scenario can.
import { resolve } from 'node:path';
import { PROTOCOLS } from '@floodlab/node-agent';
import * as z from 'zod';
import * as is from '../base/fields.ts';
import { KeyError } from '../base/errors.ts';
import { quote } from '../base/words.ts';
import { nodesSchema } from './link-schema.ts';
import { checkedParams, paramsSchema } from './params.ts';
import { choicesOf } from './protocols.ts';
import type { ProtocolChoice } from './settings.ts';

export const DEFAULT_PROTOCOL = 'rdc-rmts';
const MACRO = /^[a-z_]\w*$/i;

const paths = (example: string): z.ZodType<string[]> =>
  z.preprocess((value) => (typeof value === 'string' && value ? [value] : value), is.list(is.text, example));

const defines = z
  .record(
    z.string(),
    z.preprocess((value) => (is.isEmpty(value) ? 1 : value), is.text),
    { error: 'expected names with values, such as { N: 5 }' },
  )
  .superRefine((given, context) => {
    for (const [name, value] of Object.entries(given)) {
      if (!MACRO.test(name)) context.addIssue(`${quote(name)} is no name of a macro`);
      else if (/[\r\n\0]/.test(value)) context.addIssue(`the value of ${name} has more than one line`);
    }
  });

export const choiceFields = {
  name: is.choice(Object.keys(PROTOCOLS)).optional(),
  module: is.text.optional(),
  c: is
    .section({
      sources: paths('[src/clock.c]').optional(),
      include: paths('[include]').optional(),
      defines: defines.optional(),
      checks: is.flag.default(true),
    })
    .optional(),
};

const choosesSomething = ({ name, module, params = {} }: ProtocolChoice): boolean =>
  (name ?? module) !== undefined || Object.keys(params).length > 0;
const CHOOSES_NOTHING = 'changes nothing. Add name, module or params';

export const choiceSchema = is
  .section({ ...choiceFields, params: paramsSchema })
  .refine(choosesSomething, CHOOSES_NOTHING) as z.ZodType<ProtocolChoice>;

export const overridesSchema = is.list(
  is.section({ nodes: nodesSchema, ...choiceFields, params: paramsSchema }).refine(choosesSomething, CHOOSES_NOTHING),
  '[{ nodes: [12-24], name: rmts }]',
);

/** Checks each choice of a protocol, and makes its paths absolute. */
export function settleProtocols(scenario: Parameters<typeof choicesOf>[0], folder: string): void {
  if (!scenario.protocol.module) scenario.protocol = { name: DEFAULT_PROTOCOL, ...scenario.protocol };
  const own = scenario.protocol;
  for (const [path, choice] of choicesOf(scenario)) {
    const { module, c, params = {} } = choice;
    if (choice.name && module) throw new KeyError(path, 'has name and module. Keep one');
    if (c && !module?.endsWith('.c')) throw new KeyError([...path, 'c'], 'goes only with a "module" that is a .c file');
    const name = module ? undefined : (choice.name ?? own.name);
    if (name) choice.params = checkedParams(name, params, path);
    if (name && own.sleep && PROTOCOLS[name]!.flooding === 'slow') {
      const reason = `in ${name} each node sends on its own timer, so there is no round to wake for`;
      throw new KeyError(['protocol', 'sleep'], reason);
    }
    if (module) choice.module = resolve(folder, module);
    if (c?.sources) c.sources = c.sources.map((each) => resolve(folder, each));
    if (c?.include) c.include = c.include.map((each) => resolve(folder, each));
  }
}
