import { describe, expect, test } from 'vitest';
import { useContextPair } from '../optimizer/support.js';
import { failure, fileOf, latin1, utf16, watchWarnings } from './support.js';

const pair = useContextPair();
const joined = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));

test.each([
  ['windows-949', '8c63b0a1', '똠가'],
  ['cp949', '8141', '갂'],
  ['big5-hkscs', '88629def', 'Ê̄嘅'],
  ['gbk', '9439fc36', '😀'],
  ['shift_jis', '1a7f8740', '\x1a\x7f①'],
  ['koi8-u', 'ae', 'ў'],
  ['ibm866', '1a80', '\x1aА'],
])('%s is decoded as the standard has it', async (encoding, hex, text) => {
  expect(await pair.plain.textFile(fileOf(Buffer.from(hex, 'hex')), { encoding }).collect()).toEqual([text]);
});

describe("badRows: 'skip'", () => {
  /** The names that are left and the number of skipped rows, which no split size and no projection may change. */
  async function outcome(reader, bytes, options) {
    const outcomes = [];
    for (const [sc, minPartitions] of [
      [pair.plain, 1],
      [pair.optimized, 5],
    ]) {
      const skipped = sc.accumulator(0);
      const rows = sc[reader](fileOf(bytes), { badRows: 'skip', skipped, minPartitions, ...options });
      outcomes.push([await rows.map((row) => row.name).collect(), skipped.value]);
    }
    expect(outcomes[1]).toEqual(outcomes[0]);
    return outcomes[0];
  }

  test.each([
    ['jsonLines', '{"name":"Čech"}\n{"name":"x","unread":"', '"}\n{"name":"Ř\ufffd"}\n'],
    ['jsonFile', '[{"name":"Čech"},{"name":"x","unread":"', '"},{"name":"Ř\ufffd"}]'],
    ['csvFile', 'name,unread\nČech,\nx,"a\n', '\nb"\nŘ\ufffd,\n'],
  ])('in %s drops the row with a damaged byte, but not one with a real U+FFFD', async (reader, before, after) => {
    for (const damage of [[0xff], [0xe9], [0xe2, 0x82]]) {
      expect(await outcome(reader, joined(before, damage, after))).toEqual([['Čech', 'Ř\ufffd'], 1]);
    }
  });

  test('drops a CSV row that goes on for chunks after its damage', async () => {
    const bytes = joined('name,note\nKöln,\nx,"', [0xff], `${'\nline'.repeat(40_000)}"\nBonn,\n`);
    expect(await outcome('csvFile', bytes)).toEqual([['Köln', 'Bonn'], 1]);
  });

  test.each([
    ['utf-16le', utf16('name\na\nb\ud800\nc\n')],
    ['euc-kr', latin1('name\na\nb\xb0\nc\n')],
    ['windows-1253', latin1('name\na\nb\xaa\nc\n')],
  ])('drops a damaged row of %s', async (encoding, bytes) => {
    expect(await outcome('csvFile', bytes, { encoding })).toEqual([['a', 'c'], 1]);
    const strict = pair.plain.csvFile(fileOf(bytes), { encoding }).count();
    await expect(strict).rejects.toMatchObject(failure('BAD_INPUT', /invalidBytes/));
  });

  test('skips neither a header nor a file in another encoding', async () => {
    const header = outcome('csvFile', joined('name,', [0xff], '\na,b\n'));
    await expect(header).rejects.toMatchObject(failure('BAD_INPUT', /the header has bytes/));
    const cyrillic = outcome('csvFile', latin1('name\n\xcc\xee\xf1\xea\xe2\xe0\n\xca\xe8\xe5\xe2\n'));
    await expect(cyrillic).rejects.toMatchObject(failure('BAD_INPUT', /Name its encoding/));
  });
});

test("invalidBytes: 'replace' gives U+FFFD in every reader of text, and guesses nothing", async () => {
  const sc = pair.optimized;
  const warnings = watchWarnings();
  const read = (reader, bytes, more) => sc[reader](fileOf(bytes), { invalidBytes: 'replace', ...more }).collect();
  expect(await read('textFile', latin1('caf\xe9 noir\nok\n\xe2\x82'))).toEqual(['caf\ufffd noir', 'ok', '\ufffd']);
  expect((await read('wholeTextFiles', latin1('a\xff\n')))[0][1]).toBe('a\ufffd\n');
  expect(await read('jsonLines', latin1('"a\xff"\n'), { badRows: 'skip' })).toEqual(['a\ufffd']);
  expect(await read('jsonFile', latin1('["a\xff"]'))).toEqual(['a\ufffd']);
  expect(await read('csvFile', latin1('a,b\n\xc3,2\n'))).toEqual([{ a: '\ufffd', b: '2' }]);
  expect(await read('textFile', latin1('\xb0\xa1\xb0\nb'), { encoding: 'euc-kr' })).toEqual(['가\ufffd', 'b']);
  expect(await read('textFile', utf16('\ufeffab').subarray(0, 5))).toEqual(['a\ufffd']);
  expect(warnings).toEqual([]);
});
