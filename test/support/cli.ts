import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { onTestFinished, vi } from 'vitest';

export { onPath } from '../../scripts/find-program.mjs';

export const CLI = resolve('dist/cli.js');

/** A folder that is removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'floodlab-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), String(content));
  return folder;
}

/** Starts the built command in `cwd`. Await it for exitCode, stdout and stderr. It is killed if the test ends first. */
export function floodlab(cwd, args, options = {}) {
  const child = execa(process.execPath, [CLI, ...args], { cwd, reject: false, ...options });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

/** The whole lines of a run's events.jsonl so far. */
export function journal(...folder) {
  const path = join(...folder, 'events.jsonl');
  const lines = existsSync(path) ? read(path).split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line));
}

/** Waits until `find` gives something truthy, and returns that. */
export function eventually(find) {
  return vi.waitUntil(find, { timeout: 120_000, interval: 25 });
}

/** Skips a test on a user's machine if `found` is falsy, saying why. In CI that fails it. */
export function needs(context, found, what) {
  if (found) return;
  if (process.env.CI) throw new Error(`CI must have ${what}`);
  context.skip(`needs ${what}`);
}
