import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';

const HEAP = new URL('../../dist/executor/src/memory/heap.js', import.meta.url).href;

// A large semi-space is the default from Node 24 on.
test.each([
  [['--max-old-space-size=128'], ''],
  [['--max_old_space_size=128', '--max-semi-space-size=64'], '--max-old-space-size=900'],
  [[], '--max-old-space-size=128 --max-semi-space-size=50'],
])('the guard knows the size of the old generation under %j and NODE_OPTIONS=%j', async (flags, NODE_OPTIONS) => {
  const print = `import('${HEAP}').then(({ heapBytes }) => console.log(heapBytes() / 2 ** 20))`;
  const program = `${print}; new (require('node:worker_threads').Worker)(${JSON.stringify(print)}, { eval: true })`;
  const env = { ...process.env, NODE_OPTIONS, NO_COLOR: '1' };
  expect(await outputOf(runNode([...flags, '-e', program], { env }))).toBe('128\n128\n');
});
