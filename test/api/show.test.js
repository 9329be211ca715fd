import Decimal from 'decimal.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failureOf, upTo } from './helpers.js';

const context = useContext({ parallelism: 2, inline: true });

async function shown(rows, ...args) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await (Array.isArray(rows) ? context().parallelize(rows) : rows).show(...args);
  return log.mock.lastCall[1].split('\n');
}

test('objects get a column for each field of any row, with numbers to the right', async () => {
  expect(
    await shown([
      { city: '東京', price: 1200, zip: '12' },
      { city: 'Oslo %s', price: null, day: new Date(0) },
    ]),
  ).toEqual([
    'city       price  zip   day',
    '---------  -----  ----  ------------------------',
    "'東京'      1200  '12'",
    "'Oslo %s'   null        1970-01-01T00:00:00.000Z",
  ]);
});

test.each([
  [[['a', [1, { b: 2n }]]], ['key  value', '---  ----------------', "'a'  [ 1, { b: 2n } ]"]],
  [
    [[1, 2, 3], [4]],
    ['0  1  2', '-  -  -', '1  2  3', '4'],
  ],
  [[new Decimal('1.50')], ['value', '-----', '1.5']],
  [
    [{ a: 1 }, undefined, []],
    ['value', '---------', '{ a: 1 }', 'undefined', '[]'],
  ],
  [[{ '\x1b[2J': 'a\nb' }], ["'\\x1B[2J'", '---------', "'a\\nb'"]],
  [[], ['(no rows)']],
])('case %#', async (rows, lines) => {
  expect(await shown(rows)).toEqual(lines);
});

test('it shows 20 rows unless told otherwise, and says if there are more', async () => {
  expect((await shown(upTo(20))).at(-1)).toBe('   19');
  expect((await shown(context().range(2 ** 50), {})).slice(-2)).toEqual(['   19', '(only the first 20 rows)']);
  expect(await shown(upTo(2), 1)).toEqual(['value', '-----', '    0', '(only the first row)']);
});

test('the widest cells are cut to fit a line', async () => {
  const [, rule, line] = await shown([{ id: 1, text: 'x'.repeat(500) }]);
  expect([rule.length, line.length, line.slice(-2)]).toEqual([120, 120, 'x…']);
});

test('it checks its count, and can be cancelled', async () => {
  expect((await failureOf(() => shown([1], -1))).message).toContain('show() got -1');
  expect((await failureOf(() => shown([1], { signal: AbortSignal.abort() }))).code).toBe('CANCELLED');
});
