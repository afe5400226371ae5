// Node 20 runs no TypeScript, so the benchmark is compiled first, along with the product that it measures.
import { build } from 'esbuild';
import { buildAll } from './build.mjs';

const shared = { bundle: true, platform: 'node', packages: 'external' };
await buildAll();
await build({ ...shared, entryPoints: ['bench/main.ts'], format: 'esm', outfile: 'bench/built/main.js' });
await build({ ...shared, entryPoints: ['bench/baseline-node.ts'], outfile: 'bench/built/baseline-node.cjs' });
await import(new URL('../bench/built/main.js', import.meta.url).href);
