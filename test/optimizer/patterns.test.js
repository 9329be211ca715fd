// Holds the compiled regular expressions against V8's own.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { RUNTIME } from '../../dist/compiler/src/evaluator/runtime.js';
import { writeMatcher } from '../../dist/compiler/src/patterns/matcher.js';
import { parsePattern } from '../../dist/compiler/src/patterns/syntax.js';
import { scratchFolder } from '../support/scratch.js';
import { outcomeOf, useContextPair } from './support.js';

const PATTERNS = import.meta.env.MODE === 'soak' ? 100_000 : 1500;
const random = seedrandom('patterns');
const pick = (choices) => choices[Math.floor(random() * choices.length)];
const several = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make).join('');

const CHARACTERS = String.raw`a b B 1 - . \. \d \D \w \W \s \S \n [ab] [^a] [\]1-3] [] [^] [ſ] é \1 \x61`.split(' ');
const QUANTIFIERS = [
  '',
  '',
  '',
  '',
  '',
  '',
  '?',
  '?',
  '??',
  '*',
  '+',
  '*?',
  '+?',
  '{2}',
  '{0}',
  '{1,2}',
  '{2,}',
  '{0,2}?',
];

function term(depth) {
  if (random() < 0.12) return pick(['^', '$', '\\b', '\\B']);
  if (depth === 0 || random() < 0.7) return pick(CHARACTERS) + pick(QUANTIFIERS);
  return `${pick(['(', '(', '(', '(?:', '(?:', '(?<name>', '(?='])}${alternatives(depth - 1)})${pick(QUANTIFIERS.slice(0, 14))}`;
}

const alternatives = (depth) => several(4, () => term(depth)) + (random() < 0.25 ? `|${alternatives(depth)}` : '');

function matcherOf(regexp, isAscii) {
  const pattern = parsePattern(regexp);
  const source = pattern && writeMatcher(pattern, { name: 'matches', bounds: 'bounds', isAscii });
  if (source === undefined) return undefined;
  const bounds = new Int32Array(2 * pattern.names.length);
  const code = `${source.declarations.join('\n')} return matches;`;
  const matches = new Function('bounds', ...Object.keys(RUNTIME), code)(bounds, ...Object.values(RUNTIME));
  return (text) => {
    // The bytes around the text would match many patterns.
    const bytes = Buffer.from(`a${text}a`);
    if (!matches(1, bytes, 1, bytes.length - 1, source.sets)) return null;
    const groups = pattern.names.map((_, i) =>
      bounds[2 * i] < 0 ? null : bytes.toString('utf8', bounds[2 * i], bounds[2 * i + 1]),
    );
    return [bytes.toString('utf8', 1, bounds[0]).length, ...groups];
  };
}

function expectSameOrRefused(matcher, regexp, text) {
  const match = regexp.exec(text);
  const expected = JSON.stringify(match && [match.index, ...match]);
  let found = expected;
  try {
    found = JSON.stringify(matcher(text));
  } catch (error) {
    expect(error.message).toMatch(/beyond U\+FFFF/);
  }
  expect(found, `${regexp} on ${text}`).toBe(expected);
}

test('a random pattern finds the same match and groups', { timeout: 600_000 }, () => {
  const counts = { compiled: 0, matched: 0 };
  for (let i = 0; i < PATTERNS; i++) {
    let regexp;
    try {
      regexp = new RegExp(alternatives(2), pick(['', '', 'i', 's', 'u', 'iu', 'm']));
    } catch {
      continue;
    }
    const isAscii = i % 2 === 0;
    const matcher = matcherOf(regexp, isAscii);
    if (matcher === undefined) continue;
    counts.compiled++;
    const texts = Array.from({ length: 20 }, () =>
      several(7, () => pick([...`aaabbB12s-. \n${isAscii ? '' : 'ééÉſ€\u00a0\u2028'}`])),
    );
    const expected = texts.map((text) => regexp.exec(text)).map((match) => match && [match.index, ...match]);
    // What a character beyond U+FFFF may change, the matcher must refuse.
    if (!isAscii) expectSameOrRefused(matcher, regexp, `${texts[0]}😀${texts[1]}`);
    counts.matched += expected.filter(Boolean).length;
    expect(JSON.stringify(texts.map(matcher)), `${regexp} on ${JSON.stringify(texts)}`).toBe(JSON.stringify(expected));
  }
  expect(counts.compiled).toBeGreaterThan(PATTERNS / 4);
  expect(counts.matched).toBeGreaterThan(PATTERNS);
});

const pair = useContextPair();
const REQUEST = /^(?<host>\S+) (GET|POST)(?: (?<path>\/\S*))? (\d{3})$/;

test.each([
  (line) => REQUEST.exec(line)?.[3],
  (line) => REQUEST.exec(line),
  (line) => [REQUEST.test(line), /post/i.test(line)],
  (line) => line.match(REQUEST)?.map((group) => group?.length),
  (line) => (line.match(REQUEST) ?? []).groups,
  (line) => {
    const match = line.match(REQUEST);
    if (match === null) return 'none';
    const { host, path = '-', absent } = match.groups;
    return [host, path, absent, Number(match[4]), match[5], match[line.length % 6], match.index, match.length];
  },
  (line) => line.split(' ').map((word) => /(\d)(\d)?/.exec(word)?.[2]),
])('%s', async (f) => {
  const path = join(scratchFolder(), 'requests.log');
  const lines = ['h1 GET /a 200', 'h22 POST 404', 'no request', ''];
  writeFileSync(path, [...Array(20).fill(lines).flat(), 'hé GET /ü 200', ...lines].join('\n'));
  const job = (sc) => sc.textFile(path, 1).map(f).collect();
  const before = pair.counts.compiledRows;
  expect(await outcomeOf(pair.optimized, job)).toBe(await outcomeOf(pair.plain, job));
  expect(pair.counts.compiledRows - before).toBeGreaterThan(70);
});
