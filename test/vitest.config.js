import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

/** Installing from git fetches the compiler and builds, which can take minutes, so it has a mode of its own. */
const GIT_INSTALL = 'packaging/git-install.test.js';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'git-install' ? { include: [GIT_INSTALL] } : { exclude: [...configDefaults.exclude, GIT_INSTALL] }),
    // Every test file starts threads of its own, so one file per core would only make them all slow.
    maxWorkers: Math.max(2, availableParallelism() >> 1),
    // Generous, because they are there to catch a hang on a busy machine, not to measure speed.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The build must load as it does for users. Vitest would otherwise transform it, since it is linked, not installed.
    server: { deps: { external: [/\/dist\/(lib|core|executor|bench)\//] } },
  },
}));
