import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { snappyCompress } from 'hysnappy';
import { describe, expect, test } from 'vitest';
import { Input } from '../../dist/formats/src/compression/input.js';
import { unlz4, unlz4Hadoop } from '../../dist/formats/src/compression/lz4.js';
import { unsnappy } from '../../dist/formats/src/compression/snappy.js';
import { decompressed } from '../../dist/formats/src/compression/streams.js';
import { headerOf, unzstd } from '../../dist/formats/src/compression/zstd/frames.js';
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

describe('Snappy', () => {
  const read = (compressed, length, size = 1000) => {
    const target = Buffer.alloc(length);
    unsnappy(chunksOf(Buffer.from(compressed), size), target);
    return target;
  };

  test('gives back what a library compressed, in chunks of any size', () => {
    const piece = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }), fc.nat(12), fc.nat(900));
    const holds = fc.property(
      fc.array(piece, { maxLength: 40, size: 'max' }),
      fc.constantFrom(3, 100, 1e5),
      (pieces, size) => {
        const content = Buffer.concat(
          pieces.flatMap(([bytes, period, length]) => [bytes, Buffer.alloc(length, bytes.subarray(0, period + 1))]),
        );
        expect(read(snappyCompress(content), content.length, size).equals(content)).toBe(true);
      },
    );
    fc.assert(holds, { seed: 1, numRuns: 30 });
  });

  test('reads distances of four bytes, and refuses damage', () => {
    // "ab", and four matches of 64 bytes.
    const sound = `8202 04 6162 ff02000000 ${'fe0200 '.repeat(3)}`;
    expect(read(hex(sound), 258).toString()).toBe('ab'.repeat(129));
    expect(() => read(hex(sound), 257)).toThrow(/stands for/);
    expect(() => read(hex(sound).subarray(0, -3), 258)).toThrow(/too early/);
    expect(() => read(hex(`${sound} 0061`), 258)).toThrow(/past its end/);
    for (const match of ['fe0000', 'fe4300'])
      expect(() => read(hex(sound.replace('fe0200', match)), 258)).toThrow(/match/);
  });
});
