import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Every test file starts threads of its own, so one file per core would only make them all slow.
    maxWorkers: Math.max(2, availableParallelism() >> 1),
    // Generous, because they are there to catch a hang on a busy machine, not to measure speed.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The build must load as it does for users. Vitest would otherwise transform it, since it is linked, not installed.
    server: { deps: { external: [/\/dist\/(core|executor|bench)\//] } },
  },
});
