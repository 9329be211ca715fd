// The members that objects have had so far, and which followed which. A member is known by its parent and its prefix:
// the bytes from the brace or comma before its key up to its value. Most lines repeat those of earlier lines, so a
// prefix is first compared with the one that is expected, and parsed only if that fails.
import type { Field } from './field.js';
import { FAILED, LOOKAHEAD_BYTES, scanned, spacesEnd, stringEnd } from './tokens.js';

const { bytes, view } = scanned;

/** A member is the index of its first word in `table`. These are the offsets of its words. */
const Word = { length: 0, next: 1, firstChild: 2, field: 3, prefix: 4, parent: 5, children: 6, chain: 7 } as const;
const MEMBER_WORDS = 8;

/** Stands for each member that is not remembered. It is not wanted, never matches, and has no links. */
export const UNKNOWN = 0;
/** The parent of a line's own members. */
export const ROOT = MEMBER_WORDS;
/** In place of a field's number. */
export const UNWANTED = -1;

const MAX_MEMBERS = 4096;
/** The rest is kept for members that are wanted. */
const MAX_UNWANTED_MEMBERS = MAX_MEMBERS / 2;
/** An object whose keys are data must not take all the room. */
const MAX_UNWANTED_CHILDREN = 512;
const BUCKET_BITS = 13;
/** A longer chain means colliding hashes. */
const MAX_CHAIN = 16;

const table = new Int32Array(MAX_MEMBERS * MEMBER_WORDS);
const buckets = new Int32Array(1 << BUCKET_BITS);
const prefixBytes = new Uint8Array(MAX_MEMBERS * LOOKAHEAD_BYTES);
const prefixes = new DataView(prefixBytes.buffer);
const text = Buffer.from(bytes.buffer);
/** Where the value starts whose member `findMember` gave last. */
const valueStart = new Int32Array(1);
export const members = { table, valueStart, Word };

let fields: readonly Field[] = [];
let allowsUnwanted = true;
let count = 0;
let prefixesEnd = 0;

/** Forgets all members. `wanted` starts with the field of the line itself. */
export function resetMembers(wanted: readonly Field[], allowsOthers: boolean): void {
  fields = wanted;
  allowsUnwanted = allowsOthers;
  buckets.fill(UNKNOWN);
  table.fill(0, 0, 2 * MEMBER_WORDS);
  // These bytes are in no UTF-8, and as a double they are NaN.
  prefixBytes.fill(0xff, 0, 8);
  table[UNKNOWN + Word.length] = 8;
  table[UNKNOWN + Word.field] = UNWANTED;
  count = 2;
  prefixesEnd = 8;
}

/** Doubles compare eight bytes at once. Text without zero bytes equals as a double only what has the same bytes. */
export function hasPrefixAt(member: number, at: number): boolean {
  const length = table[member + Word.length];
  const prefix = table[member + Word.prefix];
  if (length < 8) {
    return (
      view.getInt32(at, true) === prefixes.getInt32(prefix, true) &&
      view.getInt32((at + length - 4) | 0, true) === prefixes.getInt32((prefix + length - 4) | 0, true)
    );
  }
  const last = (length - 8) | 0;
  for (let i = 0; i < last; i = (i + 8) | 0) {
    if (view.getFloat64((at + i) | 0, true) !== prefixes.getFloat64((prefix + i) | 0, true)) return false;
  }
  return view.getFloat64((at + last) | 0, true) === prefixes.getFloat64((prefix + last) | 0, true);
}

/** Parses the prefix that starts with the brace or comma at `start`. Gives its member, or `FAILED`. */
export function findMember(parent: number, start: number): number {
  const keyStart = spacesEnd(start + 1);
  const keyEnd = bytes[keyStart] === 0x22 ? stringEnd(keyStart + 1) : FAILED;
  if (keyEnd === FAILED) return FAILED;
  const colon = spacesEnd(keyEnd);
  if (bytes[colon] !== 0x3a) return FAILED;
  const end = spacesEnd(colon + 1);
  valueStart[0] = end;
  if (parent === UNKNOWN) return UNKNOWN;

  const bucket = bucketOf(parent, start, end);
  let chain = 0;
  for (let member = buckets[bucket]; member !== UNKNOWN; member = table[member + Word.chain], chain++) {
    const isSame = table[member + Word.parent] === parent && table[member + Word.length] === end - start;
    if (isSame && hasPrefixAt(member, start)) return member;
  }
  const field = fieldOf(parent, keyStart, keyEnd);
  const fits = end - start < LOOKAHEAD_BYTES && chain < MAX_CHAIN;
  if (field !== UNWANTED) return fits && count < MAX_MEMBERS ? add(parent, field, bucket, start, end) : FAILED;
  if (!allowsUnwanted && parent === ROOT) return FAILED;
  const hasRoom = count < MAX_UNWANTED_MEMBERS && table[parent + Word.children] < MAX_UNWANTED_CHILDREN;
  return fits && hasRoom ? add(parent, field, bucket, start, end) : UNKNOWN;
}

function bucketOf(parent: number, start: number, end: number): number {
  let hash = parent ^ view.getInt32(end - 4, true);
  for (let at = start; at + 4 <= end; at += 4) {
    hash = Math.imul(hash, 0x9e3779b1);
    hash ^= (hash >>> 15) ^ view.getInt32(at, true);
  }
  return Math.imul(hash, 0x9e3779b1) >>> (32 - BUCKET_BITS);
}

function fieldOf(parent: number, keyStart: number, keyEnd: number): number {
  const field = table[parent + Word.field];
  const children = field === UNWANTED ? undefined : fields[field].innermostChildren;
  if (children === undefined || children.size === 0) return UNWANTED;
  const key = text.toString('utf8', keyStart + 1, keyEnd - 1);
  return children.get(key.includes('\\') ? JSON.parse(`"${key}"`) : key)?.index ?? UNWANTED;
}

function add(parent: number, field: number, bucket: number, start: number, end: number): number {
  const member = count++ * MEMBER_WORDS;
  table.fill(0, member, member + MEMBER_WORDS);
  table[member + Word.length] = end - start;
  table[member + Word.field] = field;
  table[member + Word.prefix] = prefixesEnd;
  table[member + Word.parent] = parent;
  table[member + Word.chain] = buckets[bucket];
  table[parent + Word.children]++;
  buckets[bucket] = member;
  prefixBytes.set(bytes.subarray(start, end), prefixesEnd);
  prefixesEnd += end - start;
  return member;
}
