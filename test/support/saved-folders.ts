// For tests of the folders that earlier releases wrote.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { floodlab, read, scratch } from './cli.ts';

export function copyOfFixtures(name) {
  const home = scratch();
  cpSync(join('test/fixtures', name), home, { recursive: true });
  return home;
}

export async function succeed(home, args) {
  const { exitCode, stderr } = await floodlab(home, args);
  expect(exitCode, stderr).toBe(0);
}

export const json = (...path) => JSON.parse(read(...path));

/** The path of every key at any depth, such as `failovers[].periods`. */
function keysOf(value, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, item]) => [`${path}.${key}`, ...keysOf(item, `${path}.${key}`)]);
}

/** Every JSON key and CSV column in a folder, each after the name of its file. */
function fieldsOf(...folder) {
  return readdirSync(join(...folder)).flatMap((file) => {
    if (file.endsWith('.json')) return keysOf(json(...folder, file), `${file}: `);
    if (!file.endsWith('.csv')) return [];
    const [header] = read(...folder, file).split(/\r?\n/);
    return header.split(',').map((column) => `${file}: ${column}`);
  });
}

export function lostFields(home, older, newer) {
  const written = new Set(fieldsOf(home, newer));
  return fieldsOf(home, older).filter((field) => !written.has(field));
}
