import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, fileOf } from './support.js';

const context = useContext({ parallelism: 2 });
const read = async (content, minPartitions) =>
  context()
    .textFile(scratchFolder({ 'input.txt': content }), minPartitions)
    .collect();

function linesOf(text) {
  const lines = text.replace(/^\ufeff/, '').split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

describe('lines', () => {
  test.each([
    ['a\nb\r\nc\rd', ['a', 'b', 'c', 'd']],
    ['a\n\n\r\n\r', ['a', '', '', '']],
    ['\n', ['']],
    ['\ufeff', []],
    ['\ufeff\n', ['']],
    ['\ufeff\ufeffa\n\ufeffb', ['\ufeffa', '\ufeffb']],
    ['é\u2028日本\u0085😀\ufffd\n', ['é\u2028日本\u0085😀\ufffd']],
    ['a\0b\n', ['a\0b']],
  ])('%j, whole and cut at every byte', async (text, expected) => {
    expect(await read(text, 1)).toEqual(expected);
    expect(await read(text, 1000)).toEqual(expected);
  });

  test('are the same at every split size', async () => {
    const dir = scratchFolder();
    const text = fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\r', '\r\n', 'é', '😀', '\ufeff'), maxLength: 30 });
    const minPartitions = fc.option(fc.integer({ min: 1, max: 40 }), { nil: undefined });
    const property = fc.asyncProperty(fc.tuple(text, text, text), minPartitions, async (texts, parts) => {
      for (const [i, content] of texts.entries()) writeFileSync(join(dir, `${i}.txt`), content);
      expect(await context().textFile(dir, parts).collect()).toEqual(texts.flatMap(linesOf));
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('may end anywhere around the edge of the read buffer, or far beyond it', async () => {
    const path = join(scratchFolder(), 'input.txt');
    const length = fc.oneof(fc.integer({ min: 65_532, max: 65_538 }), fc.constantFrom(0, 1, 4095, 131_071, 300_000));
    const line = fc.tuple(length, fc.constantFrom('', '😀'), fc.constantFrom('\n', '\r', '\r\n'));
    const property = fc.asyncProperty(fc.array(line, { maxLength: 5 }), fc.nat(6), async (lines, extraParts) => {
      const text = lines.map(([count, last, end]) => 'x'.repeat(count) + last + end).join('');
      writeFileSync(path, text);
      const summary = (row) => [row.length, row.slice(-3)];
      const rows = context().textFile(path, 1 + extraParts);
      expect(await rows.map(summary).collect()).toEqual(linesOf(text).map(summary));
    });
    await fc.assert(property, { seed: 2, numRuns: 80 });
  });

  test('past the limit are refused, at every split size', async () => {
    const path = fileOf(`short\n${'x'.repeat(200_000)}\nshort\n`);
    for (const minPartitions of [1, 7]) {
      const lines = (maxLineBytes) => context().textFile(path, { minPartitions, maxLineBytes }).count();
      await expect(lines(199_999)).rejects.toMatchObject(failure('TOO_LARGE', /offset 6 .*maxLineBytes/));
      expect(await lines(200_000)).toBe(3);
    }
  });
});
