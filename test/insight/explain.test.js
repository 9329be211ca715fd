import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { outputOf, runNode } from '../support/processes.js';
import { root, scratchProject } from '../support/scratch.js';

const context = useContext({ parallelism: 2, inline: true });
const plain = (text) => text.replace(/ at \S+:\d+| ?#\d+/g, '').split('\n');
const plus = (a, b) => a + b;

test('explain shows stages, fused steps and caches, and what a later action skips', async () => {
  const pairs = context().range(0, 100, 1, 4).filter(Boolean).keyBy(String);
  const sums = pairs.reduceByKey(plus, 3).setName('sums').cache();
  const joined = sums.join(sums.mapValues(String));
  expect(plain(joined.explain())).toEqual([
    'Stage 1: shuffle, 4 tasks',
    '  (4) range',
    '  (4) filter [fused] [compiled]',
    '  (4) keyBy [fused] [compiled]',
    '  (3) reduceByKey [shuffle] [compiled]',
    'Stage 2: cache, 3 tasks',
    '  (3) reduceByKey [from stage 1]',
    '  (3) reduceByKey [sums] [cached: 0 of 3 partitions ready] [compiled]',
    'Stage 3: result, 3 tasks',
    '  (3) reduceByKey [sums] [from stage 2] [cached: 0 of 3 partitions ready]',
    '  (3) mapValues [compiled]',
    '  (3) join [shuffle skipped: and already partitioned]',
  ]);
  await joined.count();
  expect(plain(joined.explain()).filter((line) => line.startsWith('Stage'))).toEqual([
    'Stage 1: shuffle, 4 tasks [skipped: already run]',
    'Stage 2: cache, 3 tasks [skipped: already run]',
    'Stage 3: result, 3 tasks',
  ]);
  expect(plain(sums.toDebugString())).toEqual([
    '(3) reduceByKey [sums] [cached: 3 of 3 partitions ready]',
    '(3) reduceByKey [shuffle] [already run]',
    '  (4) keyBy',
    '  (4) filter',
    '  (4) range',
  ]);
});

test('a checkpoint hides what was behind it', async () => {
  const moved = context().range(0, 10).repartition(3).localCheckpoint();
  await moved.count();
  expect(moved.explain()).toContain('checkpoint: 3 of 3 partitions ready');
  expect(moved.explain() + moved.toDebugString()).not.toContain('range');
});

test('a lineage that doubles at each step is described once', () => {
  let rdd = context().range(0, 1, 1, 1).keyBy(String);
  for (let i = 0; i < 2000; i++) rdd = rdd.join(rdd, 1 + (i % 2));
  expect(rdd.explain().match(/^Stage/gm)).toHaveLength(2001);
});

test('call sites under a test runner are lines of the source', () => {
  const [rdd, here] = [context().range(0, 1).map(String), new Error().stack];
  expect(rdd.toDebugString()).toContain(`${/explain\.test\.js:\d+/.exec(here)[0]}\n`);
});

const BODY = `
const sc = createContext({ inline: true });
const numbers = sc.range(0, 4);
const texts = numbers
  .map((n) => String(n));
sc.on('jobStart', ({ site }) => console.log('job at', site.line));
console.log(texts.toDebugString());
texts.count();`;
const tsx = pathToFileURL(join(root, 'test/node_modules/tsx/dist/loader.mjs')).href;

test.each([
  ['app.mjs', [], `import { createContext } from 'kindling-rdd';${BODY}`],
  ['app.cjs', [], `import('kindling-rdd').then(({ createContext }) => {${BODY} });`],
  ['app.mts', ['--import', tsx], `import { createContext } from 'kindling-rdd'; type Unused = 1;${BODY}`],
])('call sites name the lines of %s', async (name, flags, source) => {
  const output = await outputOf(runNode([...flags, name], { cwd: scratchProject({ [name]: source }) }));
  expect(output.match(/at .*/g)).toEqual([`at ${name}:5`, `at ${name}:3`, 'at 8']);
});
