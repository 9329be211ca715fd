import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

/** These are among the long tests too, but the mode `nodes` still finds them. */
const LONG_ON_EVERY_NODE = [
  'files/{csv-scanner,duckdb,parquet-properties,save-tables}.test.js',
  'functions/{loaders,packages,value-types}.test.js',
  'memory/{aggregating,joining,many-partitions,sorting}.test.js',
  'optimizer/{random-jobs,spellings}.test.js',
];

/** These have modes of their own, since they take minutes or need a cluster. */
const APART = {
  long: [
    'stress/*.test.js',
    'bench.test.js',
    'recipes.test.js',
    'api/{long-lineages,scale}.test.js',
    'properties/{keys,pipelines,repeatability,values}.test.js',
    'faults/{cancelling,full-disk,lost-files,retries}.test.js',
    ...LONG_ON_EVERY_NODE,
    'files/csv-properties.test.js',
    'conformance/other-regimes.test.js',
    'insight/report-in-browser.test.js',
    'packaging/{code-cache,tarball}.test.js',
    'memory/{peak,release,small-heap}.test.js',
  ],
  'git-install': ['packaging/git-install.test.js'],
  packaging: ['packaging/{bundlers,package-managers,test-runners,typescript}.test.js'],
  s3: ['s3/*.test.js'],
  spark: ['spark/*.test.js'],
};
/** A soak runs the tests that draw random cases, for much longer. */
const ONLY = { ...APART, soak: ['stress/*.test.js', 'optimizer/{patterns,random-jobs}.test.js'] };

const excludedIn = (mode) =>
  Object.values(APART)
    .flat()
    .filter((file) => mode !== 'nodes' || !LONG_ON_EVERY_NODE.includes(file));

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode in ONLY ? { include: ONLY[mode] } : { exclude: [...configDefaults.exclude, ...excludedIn(mode)] }),
    // Every test file starts threads of its own, so one file per core would only make them all slow. A cluster's cores
    // all go to its first application.
    maxWorkers: mode === 'spark' ? 1 : Math.max(2, availableParallelism() >> 1),
    // Each test file gets a process, which would read these certificates first. The quick tests download nothing.
    env: mode in ONLY ? {} : { NODE_EXTRA_CA_CERTS: '' },
    globalSetup: mode === 's3' ? ['s3/install.js'] : [],
    // Generous, because they are there to catch a hang on a busy machine, not to measure speed.
    testTimeout: mode === 'spark' ? 240_000 : 60_000,
    hookTimeout: 60_000,
    // The build must load as it does for users. Vitest would otherwise transform it, since it is linked, not installed.
    server: { deps: { external: [/\/dist\/(lib|\w+\/src)\//] } },
  },
}));
