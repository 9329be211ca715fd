import { expect, test } from 'vitest';
import { packMessage, unpackMessage } from '../../dist/closures/src/format/tokens.js';

test.each([
  ['JSON', [-10, 0, 'é"😀', 0.1, 2 ** 60, true, null]],
  ['JSON', []],
  ['MessagePack', [1, undefined]],
  ['MessagePack', [Number.NaN, Infinity]],
  ['MessagePack', [5n]],
  ['MessagePack', Array(300).fill(91)],
])('tokens come back exactly from %s: %#', (form, tokens) => {
  const bytes = packMessage(tokens);
  expect(Buffer.from(bytes).toString().startsWith('[')).toBe(form === 'JSON');
  expect(unpackMessage(bytes)).toStrictEqual(tokens);
});
