// Lines of JSON as text, since JSON.stringify writes no repeated keys, needless escapes or odd numbers.
import fc from 'fast-check';

const NAMES = ['a', 'b', 'é', '__proto__', '', '1', 'a rather long name of a key'];
const KEYS = [
  ...NAMES.map((name) => JSON.stringify(name)),
  '"a"',
  '"b"',
  '"\\u0061"',
  '"\\u00e9"',
  `"${'k'.repeat(300)}"`,
];
const NUMBERS =
  '0 -0 7 -12 999999999 2147483648 1.0 -0.0 0.1 1e2 1E-400 1e400 9007199254740991 9007199254740993 -12345678901234567890';
const STRINGS = [
  '""',
  '"x"',
  '"šé😀"',
  '"more than thirteen bytes"',
  '"\\"\\\\\\/\\b\\n"',
  '"\\ud83d"',
  '"\\u00E9\\u0041\\u20ac\\uD83D\\ude00é\\t\\f\\r\\u0000"',
  '"\\ude00\\ude00"',
  '"\\ud83d\\u0041"',
  '"}{,: \x7f"',
];
const INSERTS = [...'"\\{}[],:0-.eu \t\r\n\0\x1f\ufeff\xa0', '', 'NaN', '-Infinity', 'null', '"a":'];

const space = fc.constantFrom('', '', '', '', ' ', ' ', '\t ');
const spaced = (token) => fc.tuple(space, token, space).map((parts) => parts.join(''));
const scalar = fc.constantFrom(...NUMBERS.split(' '), ...STRINGS, ...STRINGS, 'true', 'false', 'null');
const listOf = (item, open, close) =>
  fc.tuple(fc.array(item, { maxLength: 4 }), space).map(([items, gap]) => `${open}${items.join()}${gap}${close}`);
const objectOf = (value) =>
  listOf(
    fc.tuple(spaced(fc.constantFrom(...KEYS)), value).map((parts) => parts.join(':')),
    '{',
    '}',
  );
const anyValue = (depth) => {
  if (depth === 0) return spaced(scalar);
  const inner = anyValue(depth - 1);
  return spaced(fc.oneof(scalar, scalar, objectOf(inner), listOf(inner, '[', ']')));
};

const line = fc.oneof({ weight: 9, arbitrary: spaced(objectOf(anyValue(2))) }, { weight: 1, arbitrary: anyValue(1) });
export const validLines = fc.array(line, { maxLength: 6 });

/** Each valid line comes first, so that the damaged ones meet a scanner that expects their keys. */
export const damagedLines = fc
  .array(fc.tuple(line, fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...INSERTS)), { maxLength: 3 })), {
    maxLength: 5,
  })
  .map((groups) =>
    groups.flatMap(([text, edits]) => [
      text,
      ...edits.map(([place, cut, insert]) => {
        const at = place % text.length;
        return (text.slice(0, at) + insert + text.slice(at + cut)).toWellFormed();
      }),
    ]),
  );

const fieldProjectionOf = (depth) =>
  fc.oneof(
    fc.constant(undefined),
    projectionOf(depth),
    fc.record({
      items: depth === 0 ? fc.oneof(fc.constant(undefined), projectionOf(0)) : fieldProjectionOf(depth - 1),
    }),
  );

const projectionOf = (depth) => {
  const inner = depth === 0 ? fc.constant(undefined) : fieldProjectionOf(depth - 1);
  return fc
    .array(fc.tuple(fc.constantFrom(...NAMES, 'a', 'b'), inner), { maxLength: 5 })
    .map((pairs) => new Map(pairs));
};
export const projections = projectionOf(2);
