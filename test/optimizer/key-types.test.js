import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { useContextPair } from './support.js';

const pair = useContextPair();
const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});

test('the warning of unlike keys does not depend on which fields a shuffle keeps', async () => {
  const rows = [...numbers(20, (n) => ({ key: 'b', n, text: '' })), { key: true, n: 0, text: 'x'.repeat(5000) }];
  const path = join(scratchFolder({ 'rows.jsonl': rows.map((row) => JSON.stringify(row)).join('\n') }), 'rows.jsonl');
  const left = (sc) => sc.parallelize([[1, 1]]);
  const right = (sc) => sc.jsonLines(path, 1).keyBy((row) => row.key);
  // Each line of code warns once.
  const plain = left(pair.plain).join(right(pair.plain), 2);
  const optimized = left(pair.optimized).join(right(pair.optimized), 2);
  for (const joined of [plain, optimized]) await joined.map(([, [, row]]) => row.n).sum();
  const types = warn.mock.calls.map(([message]) => /met .* on the other/.exec(message)?.[0]);
  expect(types).toEqual(numbers(2, () => 'met number keys on one side and boolean keys on the other'));
});
