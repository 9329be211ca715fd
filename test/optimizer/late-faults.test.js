// Readers take larger chunks when they scan. What is wrong further on in a file must not show that.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { useContextPair } from './support.js';

const pair = useContextPair();
const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});

/** These rows fill more than the first chunk. */
const GOOD_ROWS = 700;
const PADDING = 'x'.repeat(300);
const OPTIONS = { minPartitions: 1, maxLineBytes: 1000 };

const jsonOf = (texts) => texts.map((text, id) => `{"id":${id},"text":"${text}"}`);
const FORMATS = [
  ['jsonLines', (texts) => jsonOf(texts).join('\n')],
  ['jsonFile', (texts) => `[${jsonOf(texts).join(',\n')}]`],
  ['textFile', (texts) => jsonOf(texts).join('\r')],
  ['csvFile', (texts) => ['id,text', ...texts.map((text, id) => `${id},${text}`)].join('\r\n')],
];

function write(text) {
  const path = join(scratchFolder(), 'rows');
  writeFileSync(path, text, 'latin1');
  return path;
}

async function warningsOf(action) {
  warn.mockClear();
  await action();
  await nextTurn();
  return warn.mock.calls.map(([, { code }]) => code);
}

describe.each(FORMATS)('%s', (method, textOf) => {
  const fileWith = (odd) => write(textOf([...numbers(GOOD_ROWS, () => PADDING), odd, PADDING]));
  const ids = (sc, path, options) => sc[method](path, { ...OPTIONS, ...options }).map((row) => row.id);

  test.each([
    ['invalid UTF-8', 'a\xffb', { encoding: 'utf-8' }, /0xff at byte offset/],
    ['a byte that its code page lacks', 'a\xffb', { encoding: 'windows-1253' }, /0xff at byte offset/],
    ['a line that is too long', PADDING.repeat(4), {}, /(offset 2\d{5}|near line 701) is longer than 1000 bytes/],
  ])('gives all rows before %s', async (_, odd, options, message) => {
    const path = fileWith(odd);
    for (const sc of [pair.plain, pair.optimized]) {
      expect(await ids(sc, path, options).take(GOOD_ROWS)).toHaveLength(GOOD_ROWS);
      await expect(ids(sc, path, options).take(GOOD_ROWS + 1)).rejects.toThrow(message);
    }
  });

  test('warns of a guessed encoding at the first row that needs the guess', async () => {
    for (const sc of [pair.plain, pair.optimized]) {
      const path = fileWith('caf\xe9');
      expect(await warningsOf(() => ids(sc, path).take(GOOD_ROWS))).toEqual([]);
      expect(await warningsOf(() => ids(sc, path).take(GOOD_ROWS + 1))).toEqual(['GUESSED_ENCODING']);
    }
  });
});

test('a first line that comes alone is not taken for the whole file', async () => {
  const path = write('[{"a":"tea"}]\n[{"a":"caf\xe9"}]\n');
  expect(await warningsOf(() => pair.plain.jsonLines(path, 1).collect())).toEqual(['GUESSED_ENCODING']);
});
