import { copiedUnits, copyUnits } from './code-units.js';
import { contentOf } from './instances.js';
import { badKey, bytesOf, deeper, kindOf } from './key-kind.js';

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);
const floatBits = new Float32Array(doubleBits.buffer);
const NAN_HASH = 0x7ff80000;

/**
 * The JVM's hash of a key, which decides its partition: Int for 32-bit integers, Long for other safe integers,
 * Double for other numbers, String, Boolean, 0 for `null`, and Scala 2.13's tuple hash for arrays.
 *
 * @example hashCode('a'); // 97
 */
export function hashCode(key: unknown): number {
  if (typeof key === 'number') return numberHashCode(key);
  return typeof key === 'string' ? stringHash(key) : fieldHash(key, 0);
}

export function numberHashCode(key: number): number {
  if ((key | 0) === key) return key | 0;
  return Number.isSafeInteger(key) ? longHash(key) : doubleHash(key);
}

/** Scala's `##`, which tuples use for their fields: unlike `hashCode`, it narrows a number as far as it goes. */
export function fieldHash(field: unknown, depth: number): number {
  switch (typeof field) {
    case 'number':
      return numberFieldHash(field);
    case 'string':
      return stringHash(field);
    case 'boolean':
      return field ? 1231 : 1237;
    case 'bigint':
      return Number(BigInt.asIntN(32, field) === field ? field : BigInt.asIntN(32, field ^ (field >> 32n)));
    case 'undefined':
      return 0;
    case 'object':
      return field === null ? 0 : objectHash(field, deeper(depth, field));
    default:
      throw badKey(field);
  }
}

export function numberFieldHash(field: number): number {
  if ((field | 0) === field) return field | 0;
  if (Number.isInteger(field) && field >= -(2 ** 63) && field < 2 ** 63) return longHash(field);
  if (Math.fround(field) !== field) return doubleHash(field);
  floatBits[0] = field;
  return doubleWords[0];
}

export function longHash(value: number): number {
  return value ^ Math.floor(value / 2 ** 32);
}

function doubleHash(value: number): number {
  if (Number.isNaN(value)) return NAN_HASH;
  doubleBits[0] = value;
  return doubleWords[0] ^ doubleWords[1];
}

function stringHash(text: string): number {
  let hash = 0;
  if (copyUnits(text)) for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + copiedUnits[i]) | 0;
  else for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

function objectHash(key: object, depth: number): number {
  switch (kindOf(key)) {
    case 'array':
      return tupleHash(key as unknown[], depth);
    case 'date':
      return longHash((key as Date).getTime());
    case 'bytes':
      return bytesOf(key).reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, 1);
    case 'regexp':
      return stringHash(String(key));
    case 'instance':
      return fieldHash(contentOf(key), depth);
    case 'record':
      return unorderedHash(Object.entries(key), depth);
    default:
      return unorderedHash(key as Iterable<unknown>, depth);
  }
}

const seedFromName = (arity: number): number => murmurStep(0xcafebabe | 0, stringHash(`Tuple${arity}`));
const TUPLE_SEEDS = Int32Array.from({ length: 23 }, (_, arity) => seedFromName(arity));

export const tupleSeed = (arity: number): number =>
  arity < TUPLE_SEEDS.length ? TUPLE_SEEDS[arity] : seedFromName(arity);

function tupleHash(fields: readonly unknown[], depth: number): number {
  let hash = tupleSeed(fields.length);
  for (let i = 0; i < fields.length; i++) hash = murmurStep(hash, fieldHash(fields[i], depth));
  return avalanche(hash ^ fields.length);
}

function unorderedHash(items: Iterable<unknown>, depth: number): number {
  let sum = 0;
  for (const item of items) sum = (sum + fieldHash(item, depth)) | 0;
  return avalanche(sum);
}

/** One round of MurmurHash3. */
export function murmurStep(hash: number, word: number): number {
  const scrambled = Math.imul(word, 0xcc9e2d51);
  const mixed = hash ^ Math.imul((scrambled << 15) | (scrambled >>> 17), 0x1b873593);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + (0xe6546b64 | 0)) | 0;
}

/** MurmurHash3's last step: a bijection in which every input bit reaches every output bit. */
export function avalanche(word: number): number {
  let hash = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Where Spark's HashPartitioner puts a key. */
export function hashPartition(key: unknown, count: number): number {
  const rest = (hashCode(key) % count) | 0;
  return rest < 0 ? rest + count : rest;
}
