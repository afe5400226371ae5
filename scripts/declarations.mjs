import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';

const ALL = 'dist/all-types';
/** What is named after `from` or inside `import()`. */
const SPECIFIER = /(?<=from ['"]|import\(['"])[^'"]+/g;
const OUT = 'dist/types';

/** Writes the declarations that the library's entry leads to, with their imports made to work outside the workspace. */
export function writeDeclarations() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', ALL];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  const files = new Set(['orchestrator/src/api/index.d.ts']);
  for (const file of files) {
    const text = readFileSync(join(ALL, 'packages', file), 'utf8').replace(SPECIFIER, (name) => {
      const target = name === '@floodlab/node-agent' ? 'node-agent/src/index.ts' : join(dirname(file), name);
      files.add(target.replace(/\.ts$/, '.d.ts'));
      return `./${relative(dirname(file), target).replaceAll(sep, '/').replace(/\.ts$/, '.js')}`;
    });
    mkdirSync(dirname(join(OUT, file)), { recursive: true });
    writeFileSync(join(OUT, file), text);
  }
  rmSync(ALL, { recursive: true });
}
