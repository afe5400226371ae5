// Whole-product tests run what is in dist/, so it must be built from the source as it stands.
import { existsSync, readFileSync } from 'node:fs';
import { BUILT_FROM, buildAll, digestOfSource } from './build.mjs';

export default async function buildIfStale() {
  if (!existsSync(BUILT_FROM) || readFileSync(BUILT_FROM, 'utf8') !== digestOfSource()) await buildAll();
}
