import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { root } from '../support/scratch.js';

test('the published types infer what they should, and refuse what they should', async () => {
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  expect(await runNode([compiler, '-p', join(root, 'test/types')])).toEqual({ status: 0, stdout: '', stderr: '' });
});
