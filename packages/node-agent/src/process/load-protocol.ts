import { pathToFileURL } from 'node:url';
import type { ProtocolFactory } from '../protocols/parts/start.ts';
import { PROTOCOLS } from '../protocols/registry.ts';

let copies = 0;

/**
 * A built-in protocol by name, or the default export of a user's file. Each call evaluates that file anew,
 * so that inline nodes share its variables no more than processes do.
 */
export async function loadProtocol({ name, module }: { name: string; module: string }): Promise<ProtocolFactory> {
  const url = module && `${pathToFileURL(module).href}?${copies++}`;
  const factory: unknown = url ? (await import(url)).default : PROTOCOLS[name];
  if (typeof factory === 'function') return factory as ProtocolFactory;
  throw new Error(module ? 'its default export must be a function' : `there is no protocol "${name}"`);
}

/** An error's message, with the line of the user's file that threw it, if one did. */
export function describeError(error: unknown, module = ''): string {
  if (!(error instanceof Error)) return String(error);
  const url = module && pathToFileURL(module).href;
  const line = url && /^(?:\?\d+)?:(\d+)/.exec(error.stack?.split(url)[1] ?? '')?.[1];
  return line ? `${error.message} (${module}:${line})` : error.message;
}
