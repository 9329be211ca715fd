import { expect, test } from 'vitest';
import { packCaptures, unpackCaptures } from '../../dist/closures/src/format/tokens.js';

test.each([
  ['JSON', [-10, 0, 'é"😀', 0.1, 2 ** 60, true, null]],
  ['JSON', []],
  ['MessagePack', [1, undefined]],
  ['MessagePack', [Number.NaN, Infinity]],
  ['MessagePack', [5n]],
  ['MessagePack', Array(300).fill(91)],
])('captures come back exactly from %s: %#', (form, tokens) => {
  const bytes = packCaptures(tokens);
  expect(Buffer.from(bytes).toString().startsWith('[')).toBe(form === 'JSON');
  expect(unpackCaptures(bytes)).toStrictEqual(tokens);
});
