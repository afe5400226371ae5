// Builds a user's protocol. Agents get the result, and need neither a compiler nor the source.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Script } from '@floodlab/node-agent';
import { checkProtocol } from '@floodlab/node-agent/agent';
import { InputError } from '../../base/errors.ts';
import type { CBuild } from '../../settings/settings.ts';
import { compileC } from './compile-c.ts';
import { isTypeScript } from './import-paths.ts';

/** With neither `wasm` nor `scripts`, it is JavaScript, which agents import by its path. */
export interface Build {
  wasm?: Uint8Array;
  scripts?: Script[];
  /** What it was built from. */
  files: string[];
  warnings: string[];
}

type Builds = Map<string, { module: string; c: CBuild | undefined; build: Build; digest: string }>;

const BUILDS_KEY = 'floodlab builds';
/** A larger one would not fit a control message. */
const MAX_BUILD_BYTES = 8 * 2 ** 20;

/** A study's threads inherit these builds, so it compiles once, and an edit during the study changes nothing. */
const inherited = getEnvironmentData(BUILDS_KEY) as Builds | undefined;
const builds: Builds = new Map();

export function isC(module: string): boolean {
  return module.endsWith('.c');
}

/** Rejects with the reason why the protocol cannot be used. */
export async function buildModule(module: string, c?: CBuild): Promise<Build> {
  const key = JSON.stringify([module, c]);
  const planned = inherited?.get(key);
  if (planned) return planned.build;
  const earlier = builds.get(key);
  const isSame = earlier?.build.files[0] === entryOf(module, c) && earlier.digest === digestOf(earlier.build.files);
  if (isSame) return earlier.build;
  const build = await buildAfresh(module, c);
  const bytes = build.wasm?.length ?? build.scripts?.reduce((sum, { code }) => sum + Buffer.byteLength(code), 0) ?? 0;
  if (bytes > MAX_BUILD_BYTES) throw new InputError('its code is over the limit of 8 MB');
  await checkProtocol({ name: '', module, wasm: build.wasm, scripts: build.scripts });
  if (build.files.length > 0)
    setEnvironmentData(BUILDS_KEY, builds.set(key, { module, c, build, digest: digestOf(build.files) }));
  return build;
}

/** The ways in which a module in C or WebAssembly has been built. A study may vary its sources or defines. */
export function buildsOf(module: string): { c: CBuild | undefined; files: string[] }[] {
  return [...(inherited?.values() ?? []), ...builds.values()]
    .filter((each) => each.module === module && each.build.wasm && each.build.files.every((file) => existsSync(file)))
    .map(({ c, build }) => ({ c, files: build.files }));
}

/** A tree is compiled by the paths that the scenario gives, since a copy of it must keep their relation. */
function entryOf(module: string, c: CBuild | undefined): string {
  const real = realpathSync(module);
  return c ? module : real;
}

async function buildAfresh(module: string, c: CBuild | undefined): Promise<Build> {
  const path = entryOf(module, c);
  if (statSync(path).isDirectory()) throw new InputError('it is a folder');
  if (isC(module)) return compileC(path, c);
  if (/\.wasm$/i.test(module)) {
    const wasm = new Uint8Array(readFileSync(path));
    if (Buffer.from(wasm.subarray(0, 4)).toString() !== '\0asm') throw new InputError('it is not binary WebAssembly');
    return { wasm, files: [path], warnings: [] };
  }
  if (/\.(h|cc|cpp|cxx|rs|zig|wat)$/i.test(module)) throw new InputError('a protocol is a .c, .wasm, .ts or .mjs file');
  if (!isTypeScript(module)) return { files: [], warnings: [] };
  const scripts = (await import('./transpile.ts')).transpile(path);
  return { scripts, files: scripts.map((script) => script.path), warnings: [] };
}

function digestOf(files: string[]): string {
  const hash = createHash('sha256');
  for (const file of files) hash.update(existsSync(file) ? readFileSync(file) : 'gone').update('\0');
  return hash.digest('hex');
}
