import { copiedPairs, copyUnits } from './code-units.js';
import { avalanche, murmurStep } from './hash-code.js';
import { badKey, bytesOf, deeper, kindOf } from './key-kind.js';

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);
const SEED = 0x3c6ef372;

/**
 * A well-mixed 32-bit hash, equal for equal keys. Tables use it instead of `hashCode`, which is constant modulo the
 * partition count and easy to collide. It also sets the order of keys after a by-key operation, so its seed is fixed.
 */
export function tableHash(key: unknown): number {
  if (typeof key === 'number' && (key | 0) === key) return integerHash(key);
  return avalanche(typeof key === 'string' ? absorbString(SEED, key) : absorb(SEED, key, 0));
}

/** `tableHash` of a 32-bit integer. */
export const integerHash = (key: number): number => avalanche(key ^ SEED);

/** A second hash that is independent of `tableHash`, for when 32 bits are too few. */
export function secondHash(key: unknown): number {
  return avalanche(absorb(0x510e527f, key, 0));
}

function absorbString(state: number, text: string): number {
  const length = text.length;
  let hash = state ^ Math.imul(length + 1, 0x27d4eb2f);
  let i = 0;
  if (copyUnits(text)) {
    for (; i + 1 < length; i += 2) {
      hash = Math.imul(hash ^ copiedPairs[i >> 1], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
  }
  for (; i + 1 < length; i += 2) {
    hash = Math.imul(hash ^ text.charCodeAt(i) ^ (text.charCodeAt(i + 1) << 16), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return i < length ? Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1) : hash;
}

function absorb(state: number, key: unknown, depth: number): number {
  switch (typeof key) {
    case 'number':
      if ((key | 0) === key) return murmurStep(state, key | 0);
      // NaN has many bit patterns.
      if (Number.isNaN(key)) return murmurStep(state + 1, 0);
      doubleBits[0] = key;
      return murmurStep(murmurStep(state, doubleWords[0]), doubleWords[1]);
    case 'string':
      return absorbString(state, key);
    case 'boolean':
      return murmurStep(state + 2, key ? 1 : 0);
    case 'bigint':
      return absorbString(state + 3, key.toString(16));
    case 'undefined':
      return murmurStep(state + 4, 0);
    case 'object':
      return key === null ? murmurStep(state + 5, 0) : absorbObject(state, key, deeper(depth, key));
    default:
      throw badKey(key);
  }
}

function absorbObject(state: number, key: object, depth: number): number {
  let hash = 0;
  switch (kindOf(key)) {
    case 'array': {
      const fields = key as unknown[];
      hash = murmurStep(state + 6, fields.length);
      for (let i = 0; i < fields.length; i++) hash = absorb(hash, fields[i], depth);
      return hash;
    }
    case 'date':
      return absorb(state + 7, (key as Date).getTime(), depth);
    case 'bytes':
      return bytesOf(key).reduce(murmurStep, state + 8);
    case 'regexp':
      return absorbString(state + 9, String(key));
    case 'record':
      // A sum, so that the order of properties does not matter.
      for (const name of Object.keys(key)) {
        hash = (hash + avalanche(absorb(absorbString(state, name), (key as Record<string, unknown>)[name], depth))) | 0;
      }
      return murmurStep(state + 10, hash);
    default:
      for (const item of key as Iterable<unknown>) hash = (hash + avalanche(absorb(state, item, depth))) | 0;
      return murmurStep(state + 11, hash);
  }
}
