// Describes a WebAssembly fault in terms of the C source.

const FRAME = /^\s*at (?:(\S+) \()?wasm:\/\/.*wasm-function\[(\d+)\]/gm;
/** Functions of include/runtime.c, and the linker's wrappers. */
const RUNTIME_FUNCTIONS = /^(__ubsan_|__sanitizer_)|\.command_export$/;

/** Found by a check that the compiler put in. */
export class CheckError extends Error {
  constructor(
    what: string,
    readonly location: string | undefined,
  ) {
    super(what);
  }
}

/** Adds the functions that were running, innermost first. `entry` is the one that the host had called. */
export function faultOf(error: unknown, entry: string): Error {
  if (!(error instanceof Error)) return new Error(`an exception in ${entry}`);
  const names = [...(error.stack ?? '').matchAll(FRAME)]
    .map(([, name, index]) => name?.replace(/^.*\.wasm\./, '') ?? `function ${index}`)
    .filter((name) => !RUNTIME_FUNCTIONS.test(name));
  const [innermost, ...callers] = new Set([...names, entry]);
  const location = error instanceof CheckError && error.location ? ` (${error.location})` : '';
  const chain = callers.length > 0 ? `, called from ${callers.join(' < ')}` : '';
  return new Error(`${causeOf(error)} in ${innermost}${location}${chain}`);
}

function causeOf(error: Error): string {
  if (error instanceof RangeError && /call stack/.test(error.message)) return 'stack overflow';
  return error instanceof WebAssembly.RuntimeError ? `trap (${error.message})` : error.message;
}
