import fc from 'fast-check';
import { codeUnits, numbers, strings } from '../properties/arbitraries.js';

const near = (base, spread) => fc.integer({ min: -spread, max: spread }).map((offset) => base + offset);
const tails = fc.string({ unit: codeUnits, maxLength: 4 });

/** Families of keys that sort without a comparator, each aimed at a seam of the radix sort or of merge prefixes. */
export const sortKeys = Object.entries({
  'any numbers': numbers,
  'small integers and -0': fc.oneof(near(0, 3), fc.constant(-0)),
  'integers about 2 ** 32 apart': fc.oneof(near(-(2 ** 31), 1), near(2 ** 31, 1), near(0, 1)),
  'integers exactly 2 ** 32 apart': fc.constantFrom(0, 1, 2 ** 32),
  'close integers beyond 32 bits': near(2 ** 52, 1000),
  'huge doubles': fc.constantFrom(1e300, -1e300, Number.MAX_VALUE, Infinity, -Infinity),
  'only infinity': fc.constant(Infinity),
  'doubles that differ in their low word': near(0, 50).map((n) => Math.sign(n) * (1 + n * 2 ** -52)),
  'any strings': strings,
  'trailing NULs': fc.string({ unit: fc.constantFrom('\0', '\0', 'a'), maxLength: 9 }),
  'a long common prefix': tails.map((tail) => 'x'.repeat(301) + tail),
  'wide units at the end of a prefix': tails.map((tail) => `abcd${tail}`),
  'a few strings': fc.constantFrom('', '\0', 'b', 'ab', 'é', 'x'.repeat(20), `${'x'.repeat(19)}a`),
  'a few wide strings': fc.constantFrom('', '\0', 'b', '\u0100', '\u0201', '\u0102', '\ud800', 'x'.repeat(20)),
  Dates: fc.date(),
  BigInts: fc.maxSafeInteger().map(BigInt),
  pairs: fc.tuple(fc.oneof(near(0, 2), fc.constant(Number.NaN)), strings),
  'nested tuples': fc.tuple(fc.tuple(tails, near(0, 1)), fc.date(), numbers),
});
