// Each case has one row that only its guard keeps from giving another answer.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';
import { outcomeOf, useContextPair } from './support.js';

const pair = useContextPair();

const text = (usual, odd) => ({ lines: [usual, odd], read: (sc, path) => sc.textFile(path, 1) });
const json = (usual, odd) => ({
  lines: [usual, odd].map((a) => JSON.stringify({ a })),
  read: (sc, path) => sc.jsonLines(path, 1),
});

const SIZES = ['small', 'large'];

test.each([
  ['a missing field', json(1, null), (row) => ({ n: row.a.toFixed(1) })],
  ['a field of another type', json(1, 'one'), (row) => [row.a ?? 0]],
  ['a missing piece', text('a;b', 'a'), (line) => [line.split(';')[1]]],
  ['too many pieces', text('a;b', ';'.repeat(5000)), (line) => [line.split(';').length]],
  ['a position within a surrogate pair', text('ébc', '😀c'), (line) => [line.slice(1).length]],
  ['a RegExp on a surrogate pair', text('éb', '😀'), (line) => [/^..$/.test(line), line.replace(/^./, '-').length]],
  [
    'a list position that is no integer',
    text('1;2', '0.5;2'),
    (line) => [line.split(';').at(parseFloat(line) * 2 ** 33)],
  ],
  ['a replacement that names the match', text('b', 'a'), (line) => [line.replace('a', '$&$&')]],
  ['a call with very many arguments', json([1], numbers(200_000)), (row) => [Math.max(...row.a)]],
  ['new text that outgrows the buffer', text('a', 'a'.repeat(70_000)), (line) => [line.replaceAll('a', 'bb').length]],
  ['a position that is no small integer', text('1', '4294967297'), (line) => [line.slice(0, Number(line))]],
  ['a character beyond U+FFFF', text('a b', 'a 😀'), (line) => [line.split(/\s/).length]],
  ['a letter beyond ASCII', text('Aé', 'AÉ'), (line) => [line.toLowerCase()]],
  ['a method of something that is no array', json([1], 'ab'), (row) => [row.a.some((item) => item === 'a')]],
  ['a hole in an array', json(0, 2), (row) => [new Array(row.a).every((item) => item === 1)]],
  ['a pattern on something that is no array', json([1], '😀'), ({ a: [first] }) => [first]],
  ['a rest pattern on something that is no array', json([1], '😀'), ({ a: [first, ...rest] }) => [first, rest]],
  ['a RegExp on text that is not ASCII', text('ab', 'é'), (line) => [/^..$/.test(line)]],
  ['an index past a list of constants', json(1, 2), (row) => [SIZES[row.a]]],
  ['an index that is no integer', json(1, 0.5), (row) => [SIZES[row.a]]],
  ['a constant that UTF-8 cannot hold', text('a', '\ufffd'), (line) => [line === '\ud800', line.includes('\ud800')]],
  ['a lone surrogate among escapes', json('a\n', '\ud800b'), (row) => [row.a]],
])('%s', (_, input, f) => expectAgreement(input, (rows) => rows.map(f)));

test('items that were scanned before their line turned out bad', () =>
  expectAgreement(
    {
      lines: ['{"a":[1]}', '{"a":[2,3],'],
      read: (sc, path) => sc.jsonLines(path, { minPartitions: 1, badRows: 'skip' }),
    },
    (rows) => rows.map((row) => [row.a.length]),
  ));

test('a BigInt past the safe integers', () =>
  expectAgreement(
    {
      lines: ['3', '9007199254740991'],
      read: (sc, path) => sc.csvFile(path, { header: ['a'], columns: { a: 'bigint' } }),
    },
    (rows) => rows.map((row) => [row.a * 3n]),
  ));

test('another result after items were pushed', () =>
  expectAgreement(text('a', 'b'), (rows) =>
    rows.flatMap((line) => {
      const items = [];
      items.push(line);
      if (line === 'b') return [];
      return items;
    }),
  ));

test('a row that is no pair', () =>
  expectAgreement(json([1, 2], [1]), (rows) =>
    rows
      .map((row) => row.a)
      .values()
      .map((x) => [x]),
  ));

test.each([
  [
    'text of many kinds',
    text('a;1', 'é😀;-9007199254740991'),
    (line) => line.split(';').reduce((a, b) => `${a}|${b}`, ''),
  ],
  [
    'numbers',
    text('12', '-0'),
    (line) => `${+line},${line * 1e8},${line * -1e14},${line * 1e20},${line / 7},${line > 1}`,
  ],
  ['halves of a surrogate pair', text('a', '😀'), (line) => `${line[0]}${line[1]}`],
  ['a line that is too long', text('a', 'b'.repeat(100_000)), (line) => `${line}${line}!`],
  ['lines that fill the buffer', text('a'.repeat(5000), 'b'), (line) => `${line}${line.length}`],
])('a key is joined from %s', (_, input, f) => expectAgreement(input, (rows) => rows.keyBy(f).groupByKey()));

async function expectAgreement({ lines: [usual, odd], read }, build) {
  const lines = numbers(50, (i) => (i === 40 ? odd : usual));
  const path = join(scratchFolder({ rows: lines.join('\n') }), 'rows');
  const job = (sc) => build(read(sc, path)).collect();
  expect(await outcomeOf(pair.optimized, job)).toBe(await outcomeOf(pair.plain, job));
}
