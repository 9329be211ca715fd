// Random-looking values that follow from a row's number. Each `salt` gives a series of its own.
import { mix } from '../mix.js';

/** From 0 to `size - 1`, evenly. */
export const pick = (i: number, salt: number, size: number): number => mix(mix(i) + salt * 1_000_003) % size;

/** From 1 to `size - 1`, and mostly small. */
export const skewed = (i: number, salt: number, size: number): number =>
  Math.floor(size ** (pick(i, salt, 1 << 20) / (1 << 20)));

export const oneOf = <T>(i: number, salt: number, items: readonly T[]): T => items[pick(i, salt, items.length)]!;

const SYLLABLES = 'ba ri mon ta lé os ven ku dor ši an pe lis go nür ha'.split(' ');

/** A name of 2 to 5 syllables, not all of them ASCII. */
export const nameOf = (n: number): string =>
  Array.from({ length: 2 + (n % 4) }, (_, j) => oneOf(n, j, SYLLABLES)).join('') + (n % 97);

export const padded = (n: number, digits: number): string => String(n).padStart(digits, '0');
