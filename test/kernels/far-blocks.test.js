import { expect, test } from 'vitest';
import { ClassRegistry } from '../../dist/closures/src/unpacking/class-registry.js';
import { encodeBlock, RowBuffer } from '../../dist/columns/src/encodings/buffers.js';
import { decodeBlock } from '../../dist/columns/src/encodings/decode.js';
import { Arena, PAGE_BYTES } from '../../dist/executor/src/memory/arena.js';

test('a block is read anywhere in an arena that is longer than a Buffer can be', () => {
  const rows = [1.5, 'text', new Map([[1n, Buffer.from('bytes')]]), [1, 2]];
  const buffer = new RowBuffer(new ClassRegistry());
  for (const row of rows) buffer.column.add(row);
  const bytes = encodeBlock(buffer, Int32Array.of(0, 1, 2, 3));
  // The system backs only the pages that are written.
  const arena = Arena.create(2 ** 32 + 2 ** 20);
  expect(arena.claim(1, (2 ** 32 + 2 ** 20) / PAGE_BYTES)).toBeDefined();
  for (const offset of [2 ** 32 + 8, 0, 2 ** 31 - 160, 2 ** 28 - 160]) {
    const placed = arena.view(offset, bytes.length);
    placed.set(bytes);
    expect(decodeBlock(placed, new ClassRegistry()).slice(0, 4)).toEqual(rows);
  }
});
