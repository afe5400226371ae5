import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The same folder whether this code runs from dist/ or from its source. */
export const PACKAGE_ROOT = findRoot(dirname(fileURLToPath(import.meta.url)));

export const VERSION: string = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version;

export const SHIPPED = join(PACKAGE_ROOT, 'topologies');

export function shippedScenarios(): string[] {
  return readdirSync(SHIPPED).map((file) => basename(file, '.yaml'));
}

export function builtFile(name: string): string {
  return join(PACKAGE_ROOT, 'dist', name);
}

function findRoot(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) && existsSync(join(folder, 'dist'));
  return isRoot || folder === dirname(folder) ? folder : findRoot(dirname(folder));
}
