import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeBlock, RowBuffer } from '../../dist/columns/src/encodings/buffers.js';
import { decodeBlock } from '../../dist/columns/src/encodings/decode.js';
import { Encoding } from '../../dist/columns/src/encodings/lane.js';
import { exactText, Point, values } from '../properties/arbitraries.js';
import { workspaceOf } from './workspace.js';

const newBuffer = () => new RowBuffer(workspaceOf(0).classRegistry);

function roundTrip(rows, chosen = rows.map((_, row) => row), buffer = newBuffer()) {
  buffer.clear();
  for (const row of rows) buffer.column.add(row);
  const bytes = new Uint8Array(encodeBlock(buffer, Int32Array.from(chosen)));
  const column = decodeBlock(bytes, buffer.classRegistry);
  return { column, back: column.slice(0, chosen.length), encoding: new Int32Array(bytes.buffer, 4, 1)[0] };
}

test.each([
  ['int32', [0, -(2 ** 31), 2 ** 31 - 1]],
  ['float64', [1, -0]],
  ['float64', [1, 2 ** 31]],
  ['string', ['', '\xff', '\ud83d', '\ude00']],
  ['string', ['a', '\u0100', 'b']],
  ['constant', [true, false, null, undefined]],
  ['date', [new Date(0), new Date(8.64e15), new Date(Number.NaN)]],
  ['tuple', [[1, 'a', [2]]]],
  ['list', [[], [1], [1, 2]]],
  ['record', [{ a: 1 }, { a: 'b' }]],
  ['record', [new Point(1, 2)]],
  ['bigint', [1n, -(2n ** 40n)]],
  ['set', [new Set(), new Set(['b', 'a', 1, Number.NaN, null, undefined, 2n ** 70n])]],
  [
    'map',
    [
      new Map([
        ['b', -0],
        [1, undefined],
      ]),
      new Map(),
    ],
  ],
  ['packed', [2n ** 53n, new Map([[1, {}]]), Object.assign(new Set([1]), { note: 'kept' })]],
  ['mixed', [{ a: 1, b: 2 }, { b: 2, a: 1 }, 1]],
])('the %s encoding holds %o', (name, rows) => {
  const { back, encoding } = roundTrip(rows);
  expect([encoding, exactText(back)]).toEqual([Encoding[name], exactText(rows)]);
});

test('any choice of any rows comes back, from a buffer that is used again and again', () => {
  const buffer = newBuffer();
  const survive = (rows, picks) => {
    const chosen = picks.map((pick) => pick % rows.length);
    const { back, column } = roundTrip(rows, chosen, buffer);
    const expected = chosen.map((row) => exactText(rows[row]));
    expect(back.map(exactText)).toEqual(expected);
    expect(chosen.map((_, i) => exactText(column.at(i)))).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(values, { minLength: 1 }), fc.array(fc.nat()), survive), { seed: 1, numRuns: 500 });
});

test('a row that turns out to have no columnar form leaves nothing behind in the lanes', () => {
  const rows = [[1, ['a'], { x: 1 }], [2, ['b', 3], { x: new Set([1]) }], [3, ['c'], { x: 3 }], [4, [new Map()], 5], 6];
  expect(roundTrip(rows).back).toStrictEqual(rows);
});

test.each([
  ['short', 'b'],
  ['long', 'b'.repeat(20)],
  ['wide', '\u0100'],
])('a %s string that is taken back leaves no gap', (_, text) => {
  const rows = [
    ['a', 1],
    [text, new Map()],
    ['c', 3],
    ['d'.repeat(20), 4],
    [text, new Map()],
    ['e', 6],
  ];
  expect(roundTrip(rows).back).toStrictEqual(rows);
});

test('a buffer that was arranged and cleared writes any choice of rows again', () => {
  const buffer = newBuffer();
  for (const row of [1, 2, 3]) buffer.column.add(row);
  buffer.arrange(Int32Array.of(2, 0, 1));
  expect(roundTrip([4, 5, 6], [2, 0], buffer).back).toEqual([6, 4]);
});

test('more shapes, and wider ones, than get columns of their own', () => {
  const rows = Array.from({ length: 300 }, (_, i) => ({ [`field ${i}`]: i }));
  rows.unshift(Object.assign({}, ...rows, ...rows.map((_, i) => ({ [`more ${i}`]: i }))));
  expect(roundTrip(rows).back).toStrictEqual(rows);
});

test('what columns cannot hold is not dropped', () => {
  const rows = [Object.assign([1], { note: 'a' }), Object.assign(Object.create(null), { a: 1 }), /b/.exec('ab')];
  const { back } = roundTrip(rows);
  expect([back[0].note, Object.getPrototypeOf(back[1]), back[2].index]).toEqual(['a', null, 1]);
});

test('a Date keeps a hidden or symbol property', () => {
  const names = ['hidden', Symbol.for('mark')];
  const { back } = roundTrip(names.map((name) => Object.defineProperty(new Date(5), name, { value: 1 })));
  expect(back.map((date, i) => [date.getTime(), date[names[i]]].join())).toEqual(['5,1', '5,1']);
});

test('a row is copied as it is added, and anew for each reader', () => {
  const buffer = newBuffer();
  const row = { list: [1], bytes: new Uint8Array([1]) };
  buffer.column.add(row);
  row.list[0] = row.bytes[0] = 2;
  const column = decodeBlock(new Uint8Array(encodeBlock(buffer, Int32Array.of(0))), buffer.classRegistry);
  column.at(0).list[0] = column.at(0).bytes[0] = 3;
  expect(column.at(0)).toEqual({ list: [1], bytes: new Uint8Array([1]) });
});

test('text is copied exactly although its bytes would be NaN as doubles', () => {
  // Both are signalling NaNs, which V8 may make quiet.
  for (const text of ['abcdef\xf1\x7f', 'abc\ufff1']) {
    const rows = Array.from({ length: 40 }, (_, i) => text.repeat(1 + (i % 7)));
    const chosen = rows.map((_, row) => row).reverse();
    expect(roundTrip(rows, chosen).back).toEqual(rows.toReversed());
  }
});
