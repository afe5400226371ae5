// Runs a protocol in TypeScript, which the orchestrator has turned into CommonJS line for line.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Script } from '../../node/messages.ts';

/** Marks the user's files in a stack. */
const MARK = '?script';
const FRAME = /(file:\/\/\S+?)\?script:(\d+)/;
/** `import_meta` stands for `import.meta`, which only a module may name. */
const PARAMETERS = ['exports', 'require', 'module', 'import_meta'];

const compiled = new WeakMap<Script, ReturnType<typeof compileFunction>>();

/** The default export of the first script. Each call runs them all afresh, so no two nodes share a variable. */
export function runScripts(scripts: readonly Script[]): unknown {
  const loaded = new Map<Script, { exports: unknown }>();
  const load = (script: Script): unknown => {
    if (!loaded.has(script)) {
      const { path, imports } = script;
      const module = { exports: {} };
      loaded.set(script, module);
      const require = (specifier: string): unknown => {
        const own = imports.find((each) => each.specifier === specifier);
        return own ? load(scripts[own.script]!) : createRequire(path)(specifier);
      };
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
      functionOf(script)(module.exports, require, module, meta);
    }
    return loaded.get(script)!.exports;
  };
  return Object(load(scripts[0]!)).default;
}

/** The innermost file and line of the user's in an error's stack. */
export function locationInScripts({ stack = '' }: Error): string | undefined {
  const [, url, line] = FRAME.exec(stack) ?? [];
  return url && `${fileURLToPath(url)}:${line}`;
}

function functionOf(script: Script): ReturnType<typeof compileFunction> {
  const filename = pathToFileURL(script.path).href + MARK;
  if (!compiled.has(script)) compiled.set(script, compileFunction(script.code, PARAMETERS, { filename }));
  return compiled.get(script)!;
}
