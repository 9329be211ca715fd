import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RepeatedColumn } from '../../dist/columns/src/batches/column.js';
import { NullableColumn } from '../../dist/columns/src/batches/views.js';
import { encodeAll, RowBuffer } from '../../dist/columns/src/encodings/buffers.js';
import { concatenate } from '../../dist/columns/src/encodings/concatenation.js';
import { decodeBlock } from '../../dist/columns/src/encodings/decode.js';
import { utf8Of } from '../../dist/columns/src/encodings/strings.js';
import { exactText } from '../properties/arbitraries.js';
import { workspaceOf } from './workspace.js';

function stored(rows, Memory = ArrayBuffer) {
  const buffer = new RowBuffer(workspaceOf(0).classRegistry);
  for (const row of rows) buffer.column.add(row);
  const encoded = encodeAll(buffer);
  const bytes = new Uint8Array(new Memory(encoded.length));
  bytes.set(encoded);
  return decodeBlock(bytes, buffer.classRegistry);
}

test('stretches of records stay typed, also with nulls between them', () => {
  const rows = ['a', 'é', '', 'Ā', 'b'].map((s, i) => ({ s, pair: [i / 2, new Date(i)], list: Array(9 + i).fill(s) }));
  const all = concatenate([
    { rows: stored(rows.slice(0, 3)), from: 1, to: 3 },
    { rows: new RepeatedColumn(null), from: 5, to: 7 },
    { rows: new NullableColumn(stored(rows), Uint8Array.of(0, 0, 2, 0, 0)), from: 2, to: 5 },
    { rows: new RepeatedColumn(undefined), from: 0, to: 1 },
  ]);
  expect(exactText(all.slice(0, 8))).toBe(
    exactText([rows[1], rows[2], null, null, undefined, rows[3], rows[4], undefined]),
  );
  expect(all.values.fields.map((field) => field.constructor.name)).toEqual([
    'StringColumn',
    'PairColumn',
    'ListColumn',
  ]);
});

test('stored strings are seen as UTF-8 unless one has a lone surrogate', () => {
  const unit = fc.constantFrom(...'a\0\x7f\x80\xff\u07ff\u0800\uffff😀\u{10ffff}', '\ud83d', '\ude00');
  const strings = fc.array(fc.string({ unit, maxLength: 2 }), { minLength: 1, maxLength: 3 });
  const agree = (rows) => {
    const utf8 = utf8Of(stored(rows));
    expect(utf8?.slice(0, rows.length)).toEqual(rows.every((row) => row.isWellFormed()) ? rows : undefined);
    if (utf8) expect(utf8.chunk.bytes.length - utf8.ends.at(-1)).toBe(16);
  };
  fc.assert(fc.property(strings, agree), { seed: 1, numRuns: 500, examples: [[['\ud83d', '\ude00']]] });
});

test.each([0, 1, 2, 3])('stretches of shared memory join from row %i on', (from) => {
  const rows = Array.from({ length: 200 }, (_, i) => [i, `row ${i}`, `Ā${i}`]);
  const column = stored(rows, SharedArrayBuffer);
  const all = concatenate([from, 1, 2].map((start) => ({ rows: column, from: start, to: 200 })));
  expect(all.slice(0, 597 - from)).toEqual([from, 1, 2].flatMap((start) => rows.slice(start)));
});
