import { createRequire } from 'node:module';
import * as kindling from 'kindling-rdd';
import { expect, test } from 'vitest';

const EXPORTS = [
  'HashPartitioner',
  'KindlingError',
  'Partitioner',
  'RangePartitioner',
  'TaskError',
  'createContext',
  'fromModule',
  'hashCode',
  'perThread',
  'taskContext',
];

test('the package exports these and nothing else, to import and to require', () => {
  expect(Object.keys(kindling).sort()).toEqual(EXPORTS);
  expect(Object.keys(createRequire(import.meta.url)('kindling-rdd')).sort()).toEqual(EXPORTS);
});
