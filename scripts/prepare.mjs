// npm runs this after `npm ci`, before `npm pack`, and in its own clone when it installs from a git URL.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// With --global, npm leaves the build tools out of that clone.
if (!existsSync('node_modules/esbuild')) {
  const flags = [
    '--ignore-scripts',
    '--include=dev',
    '--global=false',
    '--location=project',
    '--prefix=.',
    '--install-links=false',
  ];
  execFileSync(process.execPath, [process.env.npm_execpath, 'ci', ...flags], { stdio: ['ignore', 2, 2] });
}

const { buildAll } = await import('./build.mjs');
await buildAll();
