// The hash of an array follows from the hashes of its fields, so that columns of tuples are hashed field by field.

import { copiedPairs, copyUnits } from './code-units.js';
import { avalanche, murmurStep } from './hash-code.js';
import { contentOf } from './instances.js';
import { badKey, bytesOf, deeper, kindOf } from './key-kind.js';

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);

export const TABLE_SEED = 0x3c6ef372;
/** These change the seed, so that a BigInt or Date does not collide with the numbers near it. */
export const BIGINT_SALT = 0x5bd1e995;
export const DATE_SALT = 0x1f83d9ab;

/**
 * A well-mixed 32-bit hash, equal for equal keys. Tables use it instead of `hashCode`, which is constant modulo the
 * partition count and easy to collide. It also sets the order of keys after a by-key operation, so its seed is fixed.
 */
export function tableHash(key: unknown): number {
  if (typeof key === 'number' && (key | 0) === key) return integerHash(key);
  return typeof key === 'string' ? textHash(TABLE_SEED, key) : seededHash(TABLE_SEED, key, 0);
}

/** `tableHash` of a 32-bit integer. */
export const integerHash = (key: number): number => avalanche(key ^ TABLE_SEED);

/** A second hash that is independent of `tableHash`, for when 32 bits are too few. */
export const secondHash = (key: unknown): number => seededHash(0x510e527f, key, 0);

export function numberHash(seed: number, key: number): number {
  if ((key | 0) === key) return avalanche(key ^ seed);
  // NaN has many bit patterns.
  if (Number.isNaN(key)) return constantHash(seed, 1);
  doubleBits[0] = key;
  return avalanche(murmurStep(murmurStep(seed, doubleWords[0]), doubleWords[1]));
}

const constantHash = (seed: number, constant: number): number => avalanche(murmurStep(seed, constant));

/** Takes in two code units of a text, or its odd last one. */
export function textStep(hash: number, units: number): number {
  const mixed = Math.imul(hash ^ units, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** The length comes last, as that of UTF-8 is known only once it is decoded. */
export const textEnd = (hash: number, length: number): number => avalanche(hash ^ Math.imul(length + 1, 0x27d4eb2f));

function textHash(seed: number, text: string): number {
  const length = text.length;
  let hash = seed;
  let i = 0;
  if (copyUnits(text)) for (; i + 1 < length; i += 2) hash = textStep(hash, copiedPairs[i >> 1]);
  for (; i + 1 < length; i += 2) hash = textStep(hash, text.charCodeAt(i) | (text.charCodeAt(i + 1) << 16));
  return textEnd(i < length ? textStep(hash, text.charCodeAt(i)) : hash, length);
}

/** `depth` counts the arrays and objects that the key lies in. */
export function seededHash(seed: number, key: unknown, depth: number): number {
  switch (typeof key) {
    case 'number':
      return numberHash(seed, key);
    case 'string':
      return textHash(seed, key);
    case 'boolean':
      return constantHash(seed, key ? 2 : 3);
    case 'bigint': {
      const near = Number(key);
      if (Number.isSafeInteger(near)) return numberHash(seed ^ BIGINT_SALT, near);
      return textHash(seed ^ BIGINT_SALT, key.toString(16));
    }
    case 'undefined':
      return constantHash(seed, 4);
    case 'object':
      return key === null ? constantHash(seed, 5) : objectHash(seed, key, deeper(depth, key));
    default:
      throw badKey(key);
  }
}

function objectHash(seed: number, key: object, depth: number): number {
  let hash = 0;
  switch (kindOf(key)) {
    case 'array': {
      const fields = key as unknown[];
      hash = seed;
      for (let i = 0; i < fields.length; i++) hash = murmurStep(hash, seededHash(seed, fields[i], depth));
      return avalanche(hash ^ fields.length);
    }
    case 'date':
      return numberHash(seed ^ DATE_SALT, (key as Date).getTime());
    case 'bytes':
      return avalanche(bytesOf(key).reduce(murmurStep, seed + 8));
    case 'regexp':
      return textHash(seed + 9, String(key));
    case 'instance':
      return seededHash(seed + 12, contentOf(key), depth);
    case 'record':
      // A sum, so that the order of properties does not matter.
      for (const name of Object.keys(key)) {
        hash = (hash + seededHash(textHash(seed, name), (key as Record<string, unknown>)[name], depth)) | 0;
      }
      return constantHash(seed + 10, hash);
    default:
      for (const item of key as Iterable<unknown>) hash = (hash + seededHash(seed, item, depth)) | 0;
      return constantHash(seed + 11, hash);
  }
}
