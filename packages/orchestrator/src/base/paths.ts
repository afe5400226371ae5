import { dirname, relative, sep } from 'node:path';

/** The deepest folder that holds the first path, which is a file, and holds or is each of the others. */
export function commonFolder(paths: string[]): string {
  let top = dirname(paths[0]!);
  while (top !== dirname(top) && paths.some((path) => relative(top, path).split(sep)[0] === '..')) top = dirname(top);
  return top;
}
