import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { load as readYaml } from 'js-yaml';
import { expect, test } from 'vitest';
import { DESCRIPTIONS } from '../packages/orchestrator/src/scenario/schema/descriptions.ts';
import { jsonSchema } from '../packages/orchestrator/src/scenario/schema/json-schema.ts';
import { normalise, scenarioSchema } from '../packages/orchestrator/src/scenario/schema/schema.ts';
import { keysOfSchema } from './support/drawn/keys.ts';
import { drawScenario } from './support/drawn/scenario.ts';

const schema = JSON.parse(JSON.stringify(jsonSchema()));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
const errorsOf = (scenario) => (validate(scenario) ? [] : validate.errors);

function keysOf(form, path = '') {
  const own = Object.entries(form.properties ?? {}).flatMap(([key, each]) => [
    [path + key, each],
    ...keysOf(each, `${path}${key}.`),
  ]);
  return [...own, ...[form.items ?? [], form.anyOf ?? []].flat().flatMap((part) => keysOf(part, path))];
}
const keys = Object.fromEntries(keysOf(schema));

test('every key is there with a description, and no description is left over', () => {
  expect([...keysOfSchema(scenarioSchema), ...Object.keys(DESCRIPTIONS)].filter((key) => !keys[key])).toEqual([]);
  const bare = Object.keys(keys).filter((key) => !/^[A-Z].+\.$/.test(keys[key].description ?? ''));
  expect(bare, 'give these a sentence in scenario/schema/descriptions.ts').toEqual([]);
});

test('it carries defaults and choices', () => {
  const defaults = ['duration', 'protocol.name', 'protocol.burst', 'radio.cca'].map((key) => keys[key].default);
  expect(defaults).toEqual(['1h', 'rdc-rmts', 5, '-81dBm']);
  expect(keys['radio.csma'].anyOf[0].enum).toEqual(['unslotted', 'slotted', 'off']);
});

const shipped = ['topologies', 'examples']
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.yaml') && !file.endsWith('compose.yaml'));

test.for(shipped)('it accepts %s', (file) => {
  expect(errorsOf(readYaml(readFileSync(file, 'utf8')))).toEqual([]);
});

test('it accepts drawn scenarios, as written and with their defaults', async () => {
  for (let number = 1; number <= 60; number++) {
    const scenario = await drawScenario(1, number);
    for (const form of [scenario, normalise(scenario, '.')])
      expect(errorsOf(JSON.parse(JSON.stringify(form))), JSON.stringify(form)).toEqual([]);
  }
});

test.for([
  'links:\nevents:\nclock: { sleepTimer: , boot: 0 }\nprotocol: { params: }',
  'protocol: { name: RMTS, election: no, burst: "3" }',
  'protocol: { module: a.c, c: { sources: b.c, include: , defines: { A: , B: 2 } } }',
  'measure: { warmup: 4 periods }\nexpect: { convergedWithin: 7, failoverWithin: 3m }',
  'events: [{ at: 1m, kill: 1 }, { at: 2m, restart: [1] }, { at: 3m, links: { loss: 0.1 }, from: 0, to: 1 }]',
  'battery: { capacity: 1Ah, except: [] }',
])('it accepts %j, as floodlab does', (text) => {
  const scenario = readYaml(`topology: { line: 3 }\n${text}`);
  normalise(scenario, '.');
  expect(errorsOf(scenario)).toEqual([]);
});

test('it lets the base supply a key that is needed', () => {
  expect(errorsOf({ $schema: 'x', extends: 'plant', battery: { selfDischarge: '1%' } })).toEqual([]);
});

test.for([
  'durration: 1h',
  'links: { dely: 3us }',
  'protocol: { name: rdc_rmts }',
  'protocol: { burst: 33 }',
  'protocol: { overrides: [{ nodes: 1, nmae: rmts }] }',
  'events: [{ kill: 1 }]',
  'events: [{ at: 1m, temperature: { file: a.csv, date: dmy } }]',
])('it refuses %j', (text) => {
  expect(validate(readYaml(`topology: { line: 3 }\n${text}`))).toBe(false);
});
