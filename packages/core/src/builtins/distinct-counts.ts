// HyperLogLog. A sketch has 2 ** precision registers, each the longest run of zero bits that its keys' hashes began
// with.
import { secondHash, tableHash } from '../keys/table-hash.js';
import type { BuiltinEnv } from './env.js';

const RANK_BITS = 32;

export const emptySketch = (_: BuiltinEnv, precision: number) => () => new Uint8Array(2 ** precision);

export const addToSketch =
  () =>
  (sketch: Uint8Array, key: unknown): Uint8Array => {
    const register = tableHash(key) & (sketch.length - 1);
    sketch[register] = Math.max(sketch[register], Math.clz32(secondHash(key)) + 1);
    return sketch;
  };

export const sketchOf = (_: BuiltinEnv, precision: number) => (key: unknown) =>
  addToSketch()(new Uint8Array(2 ** precision), key);

export const mergeSketches =
  () =>
  (a: Uint8Array, b: Uint8Array): Uint8Array => {
    for (let i = 0; i < a.length; i++) if (b[i] > a[i]) a[i] = b[i];
    return a;
  };

/** Ertl's estimator, which corrects for empty registers by a series and so needs no bias tables. */
export const estimateDistinct =
  () =>
  (sketch: Uint8Array): number => {
    const size = sketch.length;
    const registersByRank = new Float64Array(RANK_BITS + 2);
    for (const rank of sketch) registersByRank[rank]++;
    if (registersByRank[0] === size) return 0;
    let sum = 0;
    for (let rank = RANK_BITS + 1; rank >= 1; rank--) sum = (sum + registersByRank[rank]) / 2;
    sum += size * emptyShareTerm(registersByRank[0] / size);
    return Math.round((size * size) / (2 * Math.LN2 * sum));
  };

function emptyShareTerm(share: number): number {
  let sum = share;
  for (let power = share * share, weight = 1; sum + power * weight > sum; power *= power, weight *= 2) {
    sum += power * weight;
  }
  return sum;
}
