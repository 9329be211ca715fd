// Lines and strings that are found in bytes must be those that decoding the bytes gives.
import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { StringInterner } from '../../dist/columns/src/batches/interner.js';
import { PAGE_BYTES } from '../../dist/columns/src/batches/utf8.js';
import { TextChunk } from '../../dist/formats/src/text/chunk.js';
import { LineFinder } from '../../dist/formats/src/text/line-finder.js';
import { splitLines } from '../../dist/formats/src/text/lines.js';

/** Its slack is full of line ends, which must not count. */
function chunkOf(text) {
  const bytes = Buffer.from(`${text}${'\n\r'.repeat(8)}`);
  return new TextChunk(bytes.subarray(0, -16), bytes.length === text.length + 16);
}

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

test('the lines of a chunk are those of its text', () => {
  const plain = ['\n', '\n', 'a', '\v', '\0', 'station;1.5'];
  const wide = [...plain, 'é', 'Ċ', '€', '😀', '\ufeff'];
  const kinds = [plain, wide, [...wide, '\r', '\r\n'], [...wide, 'x'.repeat(300)]];
  const texts = fc.array(fc.oneof(...kinds.map((pieces) => textOf(pieces, 600))), { maxLength: 4 });
  const property = fc.property(texts, (all) => {
    const finder = new LineFinder();
    for (const text of all) deepStrictEqual(finder.linesOf(chunkOf(text)).slice(0, finder.count), splitLines(text));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('lines and their ends may lie across the pages in which a chunk is decoded', () => {
  for (const end of ['\n', '\r', '\r\n']) {
    for (const shift of [-3, -2, -1, 0, 1]) {
      for (const last of ['', 'z', 'é']) {
        const text = ['a'.repeat(PAGE_BYTES + shift), 'b', '', 'c'.repeat(2 * PAGE_BYTES), 'd', last].join(end);
        const finder = new LineFinder();
        deepStrictEqual(finder.linesOf(chunkOf(text)).slice(0, finder.count), splitLines(text));
      }
    }
  }
});

describe('an interner', () => {
  /** Gives the strings back through it, and how many of them it had to decode. */
  function intern(interner, strings) {
    const chunk = chunkOf(strings.join(''));
    let decoded = 0;
    const text = chunk.text.bind(chunk);
    chunk.text = (start, end) => {
      decoded++;
      return text(start, end);
    };
    let at = 0;
    const given = strings.map((each) => {
      const start = at;
      at += Buffer.byteLength(each);
      return interner.text(chunk, start, at);
    });
    ok(given.every((each, i) => each === strings[i]));
    return decoded;
  }
  const keys = (count, from = 0) => Array.from({ length: count }, (_, i) => `k${from + i}`);

  test('tells apart strings that differ in any byte or in length', () => {
    const alike = [];
    for (let length = 0; length < 132; length += length < 20 ? 1 : 37) {
      alike.push('\0'.repeat(length));
      for (let at = 0; at < length; at++) {
        for (const odd of 'abcdefgé') alike.push(`${'\0'.repeat(at)}${odd}${'\0'.repeat(length - at - 1)}`);
      }
    }
    intern(new StringInterner(), [...alike, ...alike.toReversed()]);
  });

  test('decodes a repeated string once', () => {
    deepStrictEqual(intern(new StringInterner(), [...keys(3000), ...keys(3000)]), 3000);
  });

  test('stops where values do not repeat', () => {
    const interner = new StringInterner();
    intern(interner, keys(10_000));
    deepStrictEqual(intern(interner, ['k1', 'k1']), 2);
  });

  test('takes no more strings when it is full', () => {
    const interner = new StringInterner();
    intern(
      interner,
      keys(140_000).flatMap((key) => [key, 'k0', 'k0']),
    );
    deepStrictEqual([intern(interner, keys(10)), intern(interner, keys(10, 139_000))], [0, 10]);
  });
});
