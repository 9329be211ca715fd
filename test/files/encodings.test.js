import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, fileOf, latin1, utf16, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, inline: true });
const read = (content, options) => context().textFile(fileOf(content, 'input.txt'), options).collect();
const hex = (digits) => Buffer.from(digits, 'hex');
const filler = 'fine\n'.repeat(40_000);

describe('encodings', () => {
  test.each([
    ['UTF-16LE with a mark', utf16('\ufeffé😀\r\nb'), ['é😀', 'b']],
    ['UTF-16BE with a mark', utf16('\ufeffé😀\r\nb').swap16(), ['é😀', 'b']],
    ['UTF-16LE without a mark', utf16('one two\n'), ['one two']],
    ['UTF-16BE without a mark', utf16('one two\n').swap16(), ['one two']],
    ['Cyrillic UTF-16, which is valid UTF-8 too', utf16('привет всему миру\n'), ['привет всему миру']],
    ['gzipped UTF-16', gzipSync(utf16('\ufeffé\nb')), ['é', 'b']],
    ['gzipped UTF-8 with a mark', gzipSync('\ufeffé\nb'), ['é', 'b']],
  ])('%s is recognised', async (_, bytes, lines) => {
    for (const minPartitions of [1, 5]) expect(await read(bytes, minPartitions)).toEqual(lines);
  });

  test('Western text is read as Windows-1252, with one warning, however late it shows', async () => {
    const warnings = watchWarnings();
    const lines = await read(latin1(`${filler}caf\xe9 \x93\x8012\x94\n${filler}informa\xe7\xe3o\n`), 6);
    expect(lines.filter((line) => line !== 'fine')).toEqual(['café “€12”', 'informação']);
    expect(warnings).toEqual([failure('GUESSED_ENCODING', /input.txt as Windows-1252/)]);
  });

  test.each([
    ['windows-1251', 'eff0e8e2e5f20a', 'привет'],
    ['gbk', 'd6d0cec40a', '中文'],
    ['shift_jis', '8365835883670a', 'テスト'],
    ['windows-1250', 'a3f3649f0a', 'Łódź'],
    ['macintosh', '6361668e0a', 'café'],
  ])('%s is refused until it is named', async (encoding, digits, line) => {
    await expect(read(hex(digits))).rejects.toMatchObject(failure('BAD_INPUT', /input.txt.*encoding:/));
    expect(await read(hex(digits), { encoding })).toEqual([line]);
  });

  test.each([
    ['a bad byte deep in the file', latin1(`${filler}a\xff\n`), /0xff at byte offset 200001 /],
    ['a character cut short', latin1(`${filler}\xef\xbf`), /0xef at byte offset 200000 /],
    ['a stray byte in UTF-8', latin1(`caf\xc3\xa9\n${filler}caf\xe9\n`), /0xe9 at byte offset 200009 /],
    ['UTF-8 after Windows-1252', latin1(`caf\xe9\n${filler}caf\xc3\xa9\n`), /mixes encodings/],
    ['UTF-16 cut short', utf16('\ufeffone').subarray(0, 7), /not valid utf-16le/],
    ['a workbook', latin1('PK\x03\x04....'), /Excel workbook/],
  ])('%s is refused by name', async (_, bytes, message) => {
    watchWarnings();
    for (const parts of [1, 3]) await expect(read(bytes, parts)).rejects.toMatchObject(failure('BAD_INPUT', message));
  });

  test('an unknown name is refused at the call', () => {
    expect(() => context().textFile('x', { encoding: 'klingon' })).toThrow(/klingon.*encoding/);
  });
});

describe('compressed files', () => {
  const numbers = Array.from({ length: 60_000 }, (_, i) => String((i * 7919) % 100_003));
  const text = `${numbers.join('\n')}\n`;
  /** A frame of one raw block. */
  const zstd = (content) =>
    Buffer.concat([hex('28b52ffd20'), Buffer.from([content.length, content.length * 8 + 1, 0, 0]), latin1(content)]);

  test('gzip is one partition, whatever its name, and all its members are read', async () => {
    const path = fileOf(Buffer.concat([gzipSync(text.slice(0, 1001)), gzipSync(''), gzipSync(text.slice(1001))]));
    for (const options of [undefined, 4]) expect(context().textFile(path, options).getNumPartitions()).toBe(1);
    expect(await context().textFile(path).collect()).toEqual(numbers);
  });

  test('a member may end anywhere around the edge of a read', async () => {
    const overhead = gzipSync('x'.repeat(30_000), { level: 0 }).length - 30_000;
    for (const size of [32_766, 32_767, 32_768, 32_769]) {
      const first = gzipSync('x'.repeat(size - overhead), { level: 0 });
      expect((await read(Buffer.concat([first, gzipSync('\nend')]))).at(-1)).toBe('end');
    }
  });

  test('zstd is read, with all its frames', async () => {
    expect(await read(Buffer.concat([zstd('one\ntw'), zstd('o\n')]))).toEqual(['one', 'two']);
  });

  test('an archive that is cut off or damaged is an error', async () => {
    const whole = gzipSync(text);
    const flipped = Buffer.from(whole);
    flipped[whole.length - 6] ^= 1;
    const broken = [2, 10, 50_000, whole.length - 8, whole.length - 1].map((length) => whole.subarray(0, length));
    broken.push(flipped, Buffer.concat([whole, hex('1f')]), Buffer.concat([whole, hex('0000'), whole]));
    for (let length = 4; length < 17; length++) broken.push(zstd('one\ntwo\n').subarray(0, length));
    for (const bytes of broken) {
      await expect(read(bytes), `${bytes.length} bytes`).rejects.toMatchObject(
        failure('BAD_INPUT', /cut off or damaged/),
      );
    }
  });

  test('a function that pulls rows cannot swallow that error', async () => {
    const rows = context().textFile(fileOf(gzipSync(text).subarray(0, 100_000)));
    const counts = rows.mapPartitions((lines) => {
      try {
        return [[...lines].length];
      } catch {
        return [];
      }
    });
    await expect(counts.collect()).rejects.toMatchObject({ code: 'BAD_INPUT' });
  });
});

describe('whole files', () => {
  const files = { a: '\ufeffone\r\ntwo', b: '', 'c.gz': gzipSync('é'), d: utf16('\ufeffwide'), _SUCCESS: '' };

  test.each([undefined, 1, 3, 100])('are one row each, empty ones too (minPartitions %s)', async (least) => {
    const dir = scratchFolder(files);
    const texts = Object.entries({ a: 'one\r\ntwo', b: '', 'c.gz': 'é', d: 'wide' });
    expect(await context().wholeTextFiles(dir, least).collect()).toEqual(
      texts.map(([name, text]) => [join(dir, name), text]),
    );
    expect(await context().binaryFiles(dir, least).collect()).toEqual(
      texts.map(([name]) => [join(dir, name), Buffer.from(files[name])]),
    );
  });

  test('share partitions', () => {
    const dir = scratchFolder(Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`f${i}`, 'text'])));
    expect([undefined, 4].map((least) => context().wholeTextFiles(dir, least).getNumPartitions())).toEqual([2, 4]);
  });
});
