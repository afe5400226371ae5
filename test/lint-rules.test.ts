// The rules that keep true time from a protocol, and the wall clock from a mote, must really bite.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratch } from './support/cli.ts';

test.for([
  ['protocols/x.ts', "export { Crystal } from '../chip/crystal.ts';", 'no-restricted-imports'],
  ['protocols/parts/x.ts', "export type { Link } from '../../channel/link.ts';", 'no-restricted-imports'],
  ['protocols/x.ts', "export type { Envelope } from '../messages.ts';", 'no-restricted-imports'],
  ['protocols/x.ts', "export type { TrueNs } from '../time.ts';", 'no-restricted-imports'],
  ['chip/x.ts', "export { createSocket } from 'node:dgram';", 'no-restricted-imports'],
  ['x.ts', 'export const now = Date.now();', 'no-restricted-globals'],
  ['protocols/x.ts', 'export const draw = Math.random();', 'no-restricted-properties'],
])('%s may not say: %s', async ([file, code, rule]) => {
  const folder = scratch();
  const path = join(folder, 'packages/node-agent/src', file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
  cpSync('.oxlintrc.json', join(folder, '.oxlintrc.json'));
  const result = await execa('oxlint', { cwd: folder, preferLocal: true, localDir: process.cwd(), reject: false });
  expect(result).toMatchObject({ exitCode: 1, stdout: expect.stringContaining(rule) });
});
