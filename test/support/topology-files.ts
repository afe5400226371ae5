import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { InputError } from '../../packages/orchestrator/src/base/errors.ts';
import { readTopologyFile } from '../../packages/orchestrator/src/input/topology/readers/index.ts';

/** Removed when the calling test ends. A hook of this module would run only once where test files share a worker. */
export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'floodlab-files-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function save(name, content) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** With the links sorted and written as "a>b loss=0.1 delay=5000". */
export async function read(name, content, options = {}) {
  const { graph, fileInfo } = await readTopologyFile(save(name, content), options);
  const links = graph.links.map((link) => linkText(graph.names, link)).sort();
  return { names: graph.names, positions: graph.positions, links, ...fileInfo };
}

export function linkText(names, { from, to, loss, delayNs }) {
  const values = (loss === undefined ? '' : ` loss=${loss}`) + (delayNs === undefined ? '' : ` delay=${delayNs}`);
  return `${names[from]}>${names[to]}${values}`;
}

/** The message, without the folder. */
export async function refusal(name, content, options = {}) {
  const error = await read(name, content, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message.replace(/^.*?floodlab-files-\w+./, '');
}
