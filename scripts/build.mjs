// Builds dist/: the command, the library with its types, and the agent. The package then needs no dependency.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { writeDeclarations } from './declarations.mjs';
import { generateWire } from './generate-wire.mjs';
import { writeNotices } from './notices.mjs';

const source = 'packages/orchestrator/src';
const shared = { bundle: true, platform: 'node', target: 'node20.19', metafile: true, legalComments: 'none' };
// Dependencies in CommonJS call require(), which an ES module lacks.
const banner = `#!/usr/bin/env node
import { createRequire as floodlabRequire } from 'node:module';
const require = floodlabRequire(import.meta.url);`;

/** It lies beside the generated code, which a build also needs to have written. */
export const BUILT_FROM = 'packages/node-agent/src/wire/generated/built-from';

/** Of all that a build reads, and of which files it has made. */
export function digestOfSource() {
  const hash = createHash('sha256');
  const folders = ['packages/node-agent/src', source, 'proto', 'scripts', 'dist'].filter((folder) =>
    existsSync(folder),
  );
  const files = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
  for (const file of [...files.sort(), 'package.json', 'tsconfig.json', 'package-lock.json']) {
    if (/\.\w+$/.test(file) && !file.endsWith('.test.ts') && existsSync(file))
      hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

export async function buildAll() {
  rmSync('dist', { recursive: true, force: true });
  await generateWire();
  const results = await Promise.all([
    build({
      ...shared,
      entryPoints: {
        cli: `${source}/cli/main.ts`,
        index: `${source}/api/index.ts`,
        'study-worker': `${source}/study/executor/worker.ts`,
      },
      format: 'esm',
      // What is imported late, such as charts and parsers, is also read late.
      splitting: true,
      outdir: 'dist',
      banner: { js: banner },
    }),
    // CommonJS starts faster, and an agent starts hundreds of times.
    build({ ...shared, entryPoints: ['packages/node-agent/src/agent/main.ts'], outfile: 'dist/agent.cjs' }),
    build({ ...shared, entryPoints: [`${source}/cli/agent-only.ts`], outfile: 'dist/agent-only.cjs' }),
    build({
      ...shared,
      entryPoints: {
        live: `${source}/ui/live/browser/main.ts`,
        plots: `${source}/ui/report/browser/main.ts`,
        'live-page': `${source}/ui/live/live.css`,
        report: `${source}/ui/charts/page.css`,
      },
      platform: 'browser',
      target: 'es2023',
      format: 'esm',
      minify: true,
      outdir: 'dist',
    }),
  ]);
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/scenario.schema.json', execFileSync(process.execPath, ['dist/cli.js', 'schema']));
  writeNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
  writeDeclarations();
  writeFileSync(BUILT_FROM, digestOfSource());
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildAll();
