// Everyday work on text stays on the bytes, also where those are not ASCII.
import { expect, test } from 'vitest';
import { numbers } from '../support/engine.js';
import { agreeOn, fileOf, useContextPair } from './support.js';

const pair = useContextPair();

const NAMES = ['Oslo', 'são paulo', '東京', '"a\\b"', '\u3000x\u00a0'];
const LINES = numbers(100, (i) => ` ${NAMES[i % 5]} ; ${i},5 ;/a/b${i}.txt`);
const COLUMNS = ['name', 'degrees', 'path'];
const known = new Set(['Oslo', '東京']);

const FUNCTIONS = [
  (line) => {
    const [first, last] = [line.indexOf(';'), line.lastIndexOf(';')];
    return [line.slice(0, first), line.substring(first + 1, last), line.substr(last + 2, 3), first];
  },
  (line) => [line[1], line.at(-1), line.charAt(2), line.at(99), line.slice(-5, -1), line.length],
  (line) => {
    let hash = 0;
    for (let i = 0; i < line.length; i++) hash = (hash * 31 + line.charCodeAt(i)) | 0;
    return [hash];
  },
  (line) => {
    const [name, ...others] = line.split(';').map((piece) => piece.trim());
    return [name, known.has(name), others.length, others.includes('7,5'), others.join('|')];
  },
  (line) => [line.split('/').pop(), line.split(';', 1).length, line.split('/').slice(1, -1).at(0)],
  (line) => [Math.max(...line.split(/[;,]/).slice(1, 3).map(Number))],
  (line) => [Number(line.split(';')[1].replace(',', '.')), line.replaceAll(' ', '').toLowerCase()],
  (line) => [line.replace(/[^a-z]+/g, '-'), line.replace(/^\s*"|\.txt$/g, '').split(';')[0]],
  (line) => [/^\s*(.+?)\s*; (\d+)/.exec(line)[1], /\Bã/.test(line)],
  (line) => {
    const cells = line.split(';');
    const row = Object.fromEntries(COLUMNS.map((name, i) => [name, cells[i]]));
    return [Object.keys(row).join(), JSON.stringify({ ...row, [COLUMNS[1]]: [parseFloat(row.degrees), Number.NaN] })];
  },
];

test.each(FUNCTIONS)('%s is compiled for every row', async (f) => {
  const path = fileOf(LINES);
  const job = (sc) => sc.textFile(path).map(f).collect();
  expect(await job(pair.optimized)).toEqual(LINES.map(f));
  expect(await agreeOn(pair, job)).toMatchObject({ compiled: 100, slow: 0 });
  expect(pair.optimized.textFile(path).map(f).explain()).toMatch(/map .*\[compiled\]/);
});

/** Adds up `step` over the positions from `first` on, `by` apart. */
function walk(line, first, by, step) {
  let hash = 0;
  for (let i = first; i >= 0 && i < line.length; i += by) hash = (hash * 31 + step(i)) | 0;
  return [hash];
}

const WALKS = [
  (line) => walk(line, line.length - 1, -1, (i) => line.charCodeAt(i)),
  (line) => walk(line, line.indexOf(';'), 1, (i) => line.charCodeAt(i)),
  (line) => walk(line, 1, 1, (i) => line.at(-i).charCodeAt(0)),
  (line) => walk(line, 0, 1, (i) => line.codePointAt(i)),
  (line) => walk(line, 0, 3, (i) => line.indexOf(';', i)),
  (line) => walk(line, line.length - 1, -2, (i) => line.slice(0, i).slice(-3).length + line.slice(i).length),
  (line) => walk(line, 0, 1, (i) => line.slice(i).codePointAt(0)),
];

// Counting from the start in each round would take minutes for the last line.
test.each(WALKS)('%s goes on from where it has got to', async (f) => {
  const lines = [...LINES, LINES.join('').repeat(100)];
  const path = fileOf(lines);
  expect(await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect())).toMatchObject({ compiled: 101, slow: 0 });
  const withPairs = fileOf(['😀;😀é', ';a😀😀b;']);
  await agreeOn(pair, (sc) => sc.textFile(withPairs).map(f).collect());
});

test('a loop that jumps about in a long line takes the slow path', async () => {
  const path = fileOf([...LINES, LINES.join('')]);
  const f = (line) => walk(line, 0, 1, (i) => line.charCodeAt((i * 7919) % line.length));
  expect(await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect())).toMatchObject({ compiled: 100, slow: 1 });
});

const keeper = { slice: (list) => list };

test.each([
  [(line) => [[...line].length], true],
  [(line) => [[...line.split(';')]], true],
  [(line) => [[...new Set(line.split(';'))][1]], true],
  [(line) => [line.split(/;\s*/).pop(), line.normalize().split(';').shift(), Object.keys({ line }).pop()], true],
  [(line) => [line.split(';').filter(Boolean).map(Number).pop()], true],
  [(line) => ({ line, ...(line.length % 2 ? { isOdd: true } : {}) }), false],
  [(line) => ({ line, ...(line.length > 25 && { isLong: true }) }), false],
  [(line) => ((list) => [keeper.slice(list).pop(), list.length])(line.split(';')), false],
])('explain() is right about %s', async (f, isCompiled) => {
  const path = fileOf(LINES);
  const { compiled } = await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect());
  expect(compiled).toBe(isCompiled ? 100 : 0);
  expect(pair.optimized.textFile(path).map(f).explain()).toContain(isCompiled ? '[compiled]' : '[not compiled');
});

test('a string has no pop', async () => {
  const path = fileOf(LINES);
  const f = (line) => [line.slice(1).pop()];
  expect((await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect())).outcome).toContain('is not a function');
});

test('a list that is given out, or holds objects, is a real one', async () => {
  const path = fileOf(LINES);
  const f = (line) => [line.split(';').map((piece) => piece.trim()), line.split(';').map((piece) => ({ piece }))[1]];
  expect(await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect())).toMatchObject({ compiled: 100, slow: 0 });
});

test('a list that has a name keeps its own length after pop', async () => {
  const path = fileOf(LINES);
  const f = (line) => {
    const pieces = line.split(';');
    const same = () => pieces;
    return [same().pop(), pieces.length];
  };
  expect((await agreeOn(pair, (sc) => sc.textFile(path).map(f).collect())).outcome).toContain("'/a/b0.txt', 2");
});

test('the text of rows that a filter drops takes no room', async () => {
  const path = fileOf(numbers(100, (i) => `${'a'.repeat(5000)}${i}`));
  const job = (sc) =>
    sc
      .textFile(path, 1)
      .map((line) => line.replace('a', 'b'))
      .filter((line) => line.endsWith('99'))
      .map((line) => [line.length])
      .collect();
  expect(await agreeOn(pair, job)).toMatchObject({ compiled: 100, slow: 0 });
});

test('the steps after a sample are compiled, and an error names the line of its row', async () => {
  const path = fileOf(numbers(400, (i) => JSON.stringify({ a: i < 300 ? { b: i } : null })));
  const sampleOf = (sc) => sc.textFile(path, 1).sample(false, 0.25, 7).map(JSON.parse);
  const { compiled } = await agreeOn(pair, (sc) =>
    sampleOf(sc)
      .map((row) => [row.a?.b])
      .collect(),
  );
  expect(compiled).toBe(await sampleOf(pair.plain).count());
  const failing = (sc) =>
    sampleOf(sc)
      .map((row) => row.a.b)
      .collect();
  expect((await agreeOn(pair, failing)).outcome).toMatch(/line 30\d/);
});
