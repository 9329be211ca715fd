import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { snappyCompress } from 'hysnappy';
import { describe, expect, test } from 'vitest';
import { unlz4, unlz4Hadoop } from '../../dist/formats/src/compression/lz4.js';
import { MAX_LIBRARY_BYTES, unsnappy } from '../../dist/formats/src/compression/snappy.js';
import { decompressed } from '../../dist/formats/src/compression/streams.js';
import { headerOf, unzstd } from '../../dist/formats/src/compression/zstd/frames.js';
import { Input } from '../../dist/formats/src/compression/zstd/input.js';
import { decodeLongFrame } from '../../dist/formats/src/compression/zstd/long-frame.js';
import { useDuckDb } from './parquet-support.js';

const duck = useDuckDb();
const join = (pieces) => Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece)));
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** Like a file's chunks, each overwrites the one before. */
function* chunksOf(bytes, size) {
  const chunk = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) yield chunk.subarray(0, bytes.copy(chunk, 0, at));
}

describe('zstd', () => {
  const text = 'The checksum covers stripes of 32 bytes, words, and single bytes too.\n\n';
  /** From `zstd --long=31`. */
  const frame = Buffer.from(
    'KLUv/QSoOQIAVGhlIGNoZWNrc3VtIGNvdmVycyBzdHJpcGVzIG9mIDMyIGJ5dGVzLCB3b3JkcywgYW5kIHNpbmdsZSBieXRlcyB0b28uCgrGzIKz',
    'base64',
  );
  const withWindow = (bytes, log) => Buffer.from(bytes).fill((log - 10) << 3, 5, 6);
  const read = (bytes, size = 1 << 16) => Buffer.concat([...decompressed(chunksOf(bytes, size), 'zstd', 'a.zst')]);

  test.each([1, 7, 1000])('frames of any window follow each other, in chunks of %i bytes', (size) => {
    const skipped = hex('502a4d18 02000000 ffff');
    const frames = [skipped, withWindow(frame, 20), frame, skipped, withWindow(frame, 28), withWindow(frame, 10)];
    expect(read(Buffer.concat(frames), size).toString()).toBe(text.repeat(4));
  });

  test.each([27, 31])('a match reaches back 34 MiB in a window of 2^%i', (log) => {
    // `zstd --long=27` of these lines, 34 MiB of zeros, and the lines again.
    const lines = Array.from(
      { length: 30 },
      (_, i) => `${createHash('sha256').update(String(i)).digest('hex')}\n`,
    ).join('');
    const content = read(withWindow(readFileSync(new URL('fixtures/far-match.zst', import.meta.url)), log));
    expect(content.length).toBe((34 << 20) + 2 * lines.length);
    expect(content.subarray(-lines.length).toString()).toBe(lines);
  });

  test.each([20, 31])('a frame that is cut off or changed is an error, in a window of 2^%i', (log) => {
    const sound = withWindow(frame, log);
    for (let at = 6; at < sound.length; at++) {
      expect(() => read(sound.subarray(0, at))).toThrow(/a.zst: its zstd data is cut off or damaged/);
      expect(() => read(Buffer.from(sound).fill(sound[at] ^ 4, at, at + 1))).toThrow(/cut off or damaged/);
    }
    expect(() => read(Buffer.concat([sound, hex('00')]))).toThrow(/cut off or damaged/);
  });

  test('two streams can be open at once, and one that is given up leaves nothing behind', () => {
    const far = readFileSync(new URL('fixtures/far-match.zst', import.meta.url));
    const open = unzstd([withWindow(far, 20)]);
    const first = open.next().value;
    const before = Buffer.from(first);
    expect(read(withWindow(frame, 20)).toString()).toBe(text);
    expect(before.equals(first)).toBe(true);
    open.return();
    expect(read(withWindow(frame, 20)).toString()).toBe(text);
  });

  test('the decoder for long windows agrees with the reference decoder', async () => {
    const selects = [
      "SELECT range, repeat('ab', range % 200), hash(range) % 999 FROM range(11000)",
      'SELECT md5(range::VARCHAR) FROM range(5000)',
      'SELECT chr((1 + hash(range) % 7)::INTEGER) FROM range(150)',
      "SELECT 'same', range % 10 FROM range(40000)",
    ];
    for (const select of selects) {
      const bytes = readFileSync(await duck.write(select, 'COMPRESSION zstd', 'csv'));
      const content = join(decodeLongFrame(new Input(chunksOf(bytes, 5000)), headerOf(bytes)));
      expect(content.equals(read(bytes)), select).toBe(true);
    }
  });
});

describe('LZ4', () => {
  // "abc", a match of 20 bytes at a distance of 3, and "xyzxy".
  const block = '3f 616263 0300 01 50 78797a7879';
  const text = `${'abc'.repeat(8).slice(0, 23)}xyzxy`;
  const read = (decompress, bytes, length) => {
    const target = Buffer.alloc(length);
    decompress(hex(bytes), target);
    return target.toString();
  };

  test("is read bare, and in Hadoop's frames of one block or more", () => {
    for (const decompress of [unlz4, unlz4Hadoop]) expect(read(decompress, block, 28)).toBe(text);
    const frames = `0000001c 0000000d ${block} 00000038 0000000d ${block} 0000000d ${block}`;
    expect(read(unlz4Hadoop, frames, 84)).toBe(text.repeat(3));
  });

  test('must have its length, and refer only to itself', () => {
    for (const length of [27, 29]) expect(() => read(unlz4, block, length)).toThrow(/end/);
    for (const distance of ['0000', '0400'])
      expect(() => read(unlz4, block.replace('0300', distance), 28)).toThrow(/match/);
  });
});

test('Snappy is read in pages too large for the library', () => {
  const pieces = fc.sample(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(9)), {
    seed: 1,
    numRuns: 50,
  });
  const pattern = Buffer.concat(
    pieces.map(([bytes, period]) => Buffer.concat([bytes, Buffer.alloc(40, 'abcdefghi'.slice(0, period))])),
  );
  const content = Buffer.alloc(MAX_LIBRARY_BYTES + 1, pattern);
  const compressed = snappyCompress(content);
  const target = Buffer.alloc(content.length);
  unsnappy(compressed, target);
  expect(target.equals(content)).toBe(true);
  expect(() => unsnappy(compressed.subarray(0, 4), target)).toThrow(/too early/);
  expect(() => unsnappy(compressed, target.subarray(1))).toThrow(/stands for/);
});
