import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { root } from '../support/scratch.js';
import { projectWith, toolAt } from './project.js';

const COMPILERS = { 5: toolAt('typescript/bin/tsc'), 7: join(root, 'node_modules/typescript/bin/tsc') };

const TYPED = `
  import { createContext, type RDD } from 'kindling-rdd';
  export const words: RDD<string> = createContext().parallelize(['a', 'b']);
  export const counts = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
  export const rows: Promise<[string, number][]> = counts.collect();
  // @ts-expect-error: the rows are not pairs
  words.groupByKey();`;

/** Classes with private members are the same type only if they have the same declaration. */
const MIXED = `
  import type { RDD } from 'kindling-rdd';
  import { words } from './typed.cjs';
  export const same: RDD<string> = words;`;

test.each([
  [5, { module: 'commonjs' }, ['typed.ts']],
  [5, { module: 'node16' }, ['typed.cts', 'typed.mts', 'mixed.mts']],
  [5, { module: 'nodenext' }, ['typed.cts', 'typed.mts', 'mixed.mts']],
  [5, { module: 'esnext', moduleResolution: 'bundler' }, ['typed.ts']],
  [7, { module: 'commonjs' }, ['typed.ts']],
  [7, { module: 'node16' }, ['typed.cts', 'typed.mts', 'mixed.mts']],
  [7, { module: 'preserve', moduleResolution: 'bundler' }, ['typed.ts']],
])('TypeScript %i finds the types with %o', async (version, settings, files) => {
  const typeRoots = [join(root, 'node_modules/@types')];
  const compilerOptions = {
    ...settings,
    target: 'es2020',
    lib: ['es2020'],
    strict: true,
    declaration: true,
    skipDefaultLibCheck: true,
    // The slower compiler spends most of its time on Node's declarations.
    skipLibCheck: version === 5 && settings.module !== 'commonjs',
    outDir: 'out',
    types: ['node'],
    typeRoots,
  };
  const dir = projectWith([], {
    ...Object.fromEntries(files.map((file) => [file, file.startsWith('mixed') ? MIXED : TYPED])),
    'tsconfig.json': JSON.stringify({ compilerOptions, files }),
  });
  expect(await runNode([COMPILERS[version], '-p', dir])).toMatchObject({ status: 0, stdout: '' });
});
