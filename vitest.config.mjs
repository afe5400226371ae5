import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: 'scripts/build-for-tests.mjs',
    // Many tests spend their time waiting for real time to pass, or for a timeout.
    maxWorkers: availableParallelism() + 1,
    // Generous: no test measures speed, and a loaded machine must not fail one.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
