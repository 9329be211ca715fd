// Holds the compiled regular expressions against V8's own.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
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

function matcherOf(regexp) {
  const pattern = parsePattern(regexp);
  const declarations = pattern && writeMatcher(pattern, 'matches', 'bounds');
  if (declarations === undefined) return undefined;
  const bounds = new Int32Array(2 * pattern.names.length);
  const matches = new Function('bounds', `${declarations.join('\n')} return matches;`)(bounds);
  return (text) => {
    // The bytes around the text would match many patterns.
    const padded = `a${text}a`;
    if (!matches(Buffer.from(padded), 1, text.length + 1)) return null;
    const groups = pattern.names.map((_, i) =>
      bounds[2 * i] < 0 ? null : padded.slice(bounds[2 * i], bounds[2 * i + 1]),
    );
    return [bounds[0] - 1, ...groups];
  };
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
    const matcher = matcherOf(regexp);
    if (matcher === undefined) continue;
    counts.compiled++;
    const texts = Array.from({ length: 20 }, () => several(7, () => pick([...'aaabbB12s-. \n'])));
    const expected = texts.map((text) => regexp.exec(text)).map((match) => match && [match.index, ...match]);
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
