import { readFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Boot } from '../../firmware/firmware.ts';
import type { ProtocolSource, Script } from '../../node/messages.ts';
import { PROTOCOLS } from '../../protocols/registry.ts';
import { bootOf, type ProtocolFactory } from './released-names.ts';
import { locationInScripts, runScripts } from './scripts.ts';
import { HANG_TIMEOUT_S, redirectHost, withTimeout } from './supervise.ts';
import { bootOfWasm } from './wasm-module.ts';

/**
 * A resolve hook. Each node imports its own copy of a module by adding `?copy=N`, and this passes the query on to the
 * files that the module imports by path.
 */
const COPY_IMPORTS = `export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  const copy = /[?]copy=\\d+$/.exec(context.parentURL ?? '');
  return copy && /^[./]/.test(specifier) ? { ...found, url: found.url + copy[0] } : found;
}`;
const TRY_IMPORT = `const { parentPort, workerData } = require('node:worker_threads');
import(workerData).catch(() => {}).then(() => parentPort.postMessage('loaded'));`;

let copies = 0;
let copiesImports = false;
/** Imports run one at a time, since each redirects the process's console. */
let importing: Promise<unknown> = Promise.resolve();

/** A built-in protocol by name, or a user's, with variables that no other node shares. */
export async function loadProtocol({ name, module, wasm, scripts }: ProtocolSource): Promise<Boot> {
  if (!module) return PROTOCOLS[name]?.boot ?? Promise.reject(new Error(`there is no protocol "${name}"`));
  if (wasm?.length) return bootOfWasm(wasm);
  if (scripts?.length) return bootOf((firmware, toolkit) => factoryOf(runScripts(scripts))(firmware, toolkit));
  const loading = importing.then(() => importCopy(module));
  importing = loading.catch(() => {});
  return loading;
}

/** Rejects with the reason why a protocol cannot be loaded. */
export async function checkProtocol(source: ProtocolSource): Promise<void> {
  if (source.scripts) tryScripts(source.scripts);
  else if (source.module && !source.wasm) await tryImport(source.module);
  await loadProtocol(source);
}

/** An error's message, with the line of the user's file that threw it, if one did. */
export function describeError(error: unknown, module = ''): string {
  if (!(error instanceof Error)) return String(error);
  const location = locationInScripts(error);
  if (location) return `${error.message} (${location})`;
  const url = module && pathToFileURL(module).href;
  const line = url && /^(?:\?copy=\d+)?:(\d+)/.exec(error.stack?.split(url)[1] ?? '')?.[1];
  return line ? `${error.message} (${module}:${line})` : error.message;
}

async function importCopy(module: string): Promise<Boot> {
  if (!copiesImports && copies > 0 && /\b(from|import)\s*\(?\s*['"][./]/.test(readFileSync(module, 'utf8'))) {
    register(`data:text/javascript,${encodeURIComponent(COPY_IMPORTS)}`);
    copiesImports = true;
  }
  const { cache } = createRequire(module);
  const cachedBefore = new Set(Object.keys(cache));
  const printed: string[] = [];
  const restore = redirectHost((text) => printed.push(text));
  const { default: exported } = await import(`${pathToFileURL(module).href}?copy=${copies++}`).finally(() => {
    restore();
    // CommonJS files are cached by their path alone.
    for (const path of Object.keys(cache))
      if (!cachedBefore.has(path) && !path.includes('node_modules')) delete cache[path];
  });
  const factory = factoryOf(exported);
  return bootOf((firmware, toolkit) => {
    for (const text of printed) console.log('%s', text);
    return factory(firmware, toolkit);
  });
}

function factoryOf(exported: unknown): ProtocolFactory {
  if (typeof exported !== 'function') throw new Error('its default export must be a function');
  return exported as ProtocolFactory;
}

function tryScripts(scripts: Script[]): void {
  const restore = redirectHost(() => {});
  try {
    withTimeout(() => factoryOf(runScripts(scripts)));
  } finally {
    restore();
  }
}

/** Imports the module in a worker thread, which can be stopped if the import never finishes. */
function tryImport(module: string): Promise<void> {
  const worker = new Worker(TRY_IMPORT, {
    eval: true,
    workerData: pathToFileURL(module).href,
    stdout: true,
    stderr: true,
  });
  let timeout: NodeJS.Timeout;
  return new Promise<void>((resolve, reject) => {
    const fail = (how: string): void => reject(new Error(`loading it ${how}`));
    timeout = setTimeout(() => fail(`did not finish within ${HANG_TIMEOUT_S} s`), HANG_TIMEOUT_S * 1000);
    worker.on('message', () => resolve());
    worker.on('error', reject);
    worker.on('exit', () => fail('ends the process, or waits for ever'));
  }).finally(() => {
    clearTimeout(timeout);
    void worker.terminate();
  });
}
