// The rules that keep true time from a protocol, the wall clock from a mote, and the layers apart must really bite.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratch } from './support/cli.ts';

test.for([
  ['node-agent', 'protocols/x.ts', "export { Crystal } from '../hardware/crystal.ts';", 'layers'],
  ['node-agent', 'sync/clock/x.ts', "export type { Link } from '../../medium/link.ts';", 'layers'],
  ['node-agent', 'protocols/x.ts', "export type { Envelope } from '../index.ts';", 'layers'],
  ['node-agent', 'protocols/x.ts', "export type { TrueNs } from '../base/time.ts';", 'no-restricted-imports'],
  ['node-agent', 'hardware/x.ts', "export { createSocket } from 'node:dgram';", 'no-restricted-imports'],
  ['node-agent', 'node/x.ts', 'export const now = Date.now();', 'no-restricted-globals'],
  ['node-agent', 'protocols/x.ts', 'export const draw = Math.random();', 'no-restricted-properties'],
  ['orchestrator', 'engine/x.ts', "export type { Outcome } from '../run/measure.ts';", 'layers'],
  ['orchestrator', 'engine/fleets/x.ts', "export const late = import('../session.ts');", 'layers'],
  ['orchestrator', 'events/x.ts', "export * from '../../../node-agent/src/node/mote.ts';", 'layers'],
  ['orchestrator', 'new-folder/x.ts', "export * from '../base/errors.ts';", 'layers'],
])('%s/%s may not say: %s', async ([name, file, code, rule]) => {
  const folder = scratch();
  const path = join(folder, 'packages', name, 'src', file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
  for (const config of ['.oxlintrc.json', 'scripts/layers.mjs']) cpSync(config, join(folder, config));
  const result = await execa('oxlint', { cwd: folder, preferLocal: true, localDir: process.cwd(), reject: false });
  expect(result).toMatchObject({ exitCode: 1, stdout: expect.stringContaining(rule) });
});
