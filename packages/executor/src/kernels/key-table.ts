import { ArrayColumn } from '#columns/batches/column.js';
import { grown } from '#columns/encodings/bytes.js';
import { keysEqual } from '#core/keys/equality.js';
import { tableHash } from '#core/keys/table-hash.js';
import { orderByHash } from '../keys/hash-order.js';
import { emptySlots } from '../keys/stretches.js';

// A key is looked up by two words. The second also says what kind of key it is: short strings keep it under 2 ** 27,
// whole numbers near these tags, and hashed keys below 0.
const INT32 = 1 << 29;
const INT53 = 1 << 30;
const MAX_PACKED_LENGTH = 7;
/** The two words, and the key's ID plus one. */
const SLOT_WORDS = 3;
const INITIAL_BITS = 4;
/** Integers are looked up by position while that takes no more than this many entries per key. */
const DIRECT_ENTRIES_PER_KEY = 16;
const NO_ENTRIES = new Int32Array(0);
const DIRECT = -1;

const isPair = (key: unknown): key is [unknown, unknown] => Array.isArray(key) && key.length === 2;

/**
 * Numbers distinct keys 0, 1, 2 and so on. Open addressing in one typed array; whole numbers and short strings fit in
 * their slots, so finding one touches no other memory. Integers from a narrow range, as IDs often are, need no hashing
 * at all: they index an array that is a fraction of the size.
 */
export class KeyTable {
  /** By ID. */
  readonly keys: unknown[] = Array.of();
  /** Both fields of each key, while all keys are pairs. Comparing these saves the two reads that lead into an array. */
  readonly #pairFields: unknown[] = Array.of();
  #slots = new Int32Array(SLOT_WORDS << INITIAL_BITS);
  #shift = 32 - INITIAL_BITS;
  #filledSlots = 0;
  /** The ID plus one of each integer below its length. Those are never in the slots. */
  #direct = NO_ENTRIES;
  /** The slot of the key that was last missed, or `DIRECT`. */
  #vacancy = 0;
  #missingLow = 0;
  #missingHigh = 0;

  /** The key's ID, or -1. After a miss, `add` may be called with that key. */
  find(key: unknown): number {
    if (typeof key === 'string') return key.length <= MAX_PACKED_LENGTH ? this.#findShort(key) : this.#findByHash(key);
    if (typeof key !== 'number') return this.#findByHash(key);
    if ((key | 0) === key) return this.findInteger(key);
    return Number.isSafeInteger(key) ? this.#probe(key | 0, INT53 + Math.floor(key / 2 ** 32)) : this.#findByHash(key);
  }

  findInteger(key: number): number {
    if (key >>> 0 >= this.#direct.length) return this.#probe(key | 0, INT32);
    const entry = this.#direct[key | 0];
    if (entry === 0) {
      this.#vacancy = DIRECT;
      this.#missingLow = key | 0;
    }
    return entry - 1;
  }

  #findShort(key: string): number {
    let low = 0;
    let high = 0;
    let allUnits = 0;
    for (let i = 0; i < key.length; i++) {
      const unit = key.charCodeAt(i);
      allUnits |= unit;
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | unit;
    }
    return allUnits > 0xff ? this.#findByHash(key) : this.#probe(low, high | (key.length << 24));
  }

  /** Keys with one hash are told apart by a serial number in the second word. */
  #findByHash(key: unknown): number {
    const hash = tableHash(key);
    for (let serial = -1; ; serial--) {
      const id = this.#probe(hash, serial);
      if (id < 0 || this.#isKey(id, key)) return id;
    }
  }

  #isKey(id: number, key: unknown): boolean {
    const fields = this.#pairFields;
    if (2 * id >= fields.length || !isPair(key)) return keysEqual(this.keys[id], key);
    return keysEqual(fields[2 * id], key[0]) && keysEqual(fields[2 * id + 1], key[1]);
  }

  #probe(low: number, high: number): number {
    const slots = this.#slots;
    // Not `tableHash`: keys often arrive in that order, which would pile them up at one end of a growing table.
    const mixed = Math.imul(low ^ Math.imul(high, 0x2c1b3c6d), 0x9e3779b1);
    let at = (Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39) >>> this.#shift) * SLOT_WORDS;
    for (let entry = slots[at + 2]; entry !== 0; entry = slots[at + 2]) {
      if (slots[at] === low && slots[at + 1] === high) return entry - 1;
      at += SLOT_WORDS;
      if (at === slots.length) at = 0;
    }
    this.#vacancy = at;
    this.#missingLow = low;
    this.#missingHigh = high;
    return -1;
  }

  /** Adds the key that was just missed, and gives its ID. */
  add(key: unknown): number {
    if (this.#pairFields.length === 2 * this.keys.length && isPair(key)) this.#pairFields.push(key[0], key[1]);
    const count = this.keys.push(key);
    this.#fillVacancy(count);
    if (this.#filledSlots * 2 * SLOT_WORDS > this.#slots.length) this.#grow();
    return count - 1;
  }

  idOf(key: unknown): number {
    const id = this.find(key);
    return id < 0 ? this.add(key) : id;
  }

  #fillVacancy(entry: number): void {
    if (this.#vacancy === DIRECT) {
      this.#direct[this.#missingLow] = entry;
      return;
    }
    this.#filledSlots++;
    this.#slots[this.#vacancy] = this.#missingLow;
    this.#slots[this.#vacancy + 1] = this.#missingHigh;
    this.#slots[this.#vacancy + 2] = entry;
  }

  #grow(): void {
    const old = this.#slots;
    const reach = this.#reachOfIntegers();
    if (reach > 0) this.#direct = grown(this.#direct, reach);
    const growth = reach > 0 ? 0 : 1;
    this.#slots = emptySlots(old.length << growth);
    this.#shift -= growth;
    this.#filledSlots = 0;
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + 2] === 0) continue;
      if (old[at + 1] === INT32) this.findInteger(old[at]);
      else this.#probe(old[at], old[at + 1]);
      this.#fillVacancy(old[at + 2]);
    }
  }

  /** A length for `#direct` that would take most keys out of the slots, or 0 if that would be too sparse. */
  #reachOfIntegers(): number {
    const slots = this.#slots;
    const most = this.keys.length * DIRECT_ENTRIES_PER_KEY;
    let near = 0;
    let largest = 0;
    for (let at = 0; at < slots.length; at += SLOT_WORDS) {
      if (slots[at + 1] !== INT32 || slots[at] >>> 0 >= most) continue;
      near++;
      largest = Math.max(largest, slots[at]);
    }
    // With room to spare, or ascending keys would have it copied for every few.
    return near * 4 >= this.#filledSlots * 3 ? 2 * largest + 1 : 0;
  }

  clear(): void {
    if (this.#filledSlots > 0) this.#slots.fill(0);
    if (this.keys.length > 0) this.#direct.fill(0);
    this.#filledSlots = 0;
    this.keys.length = this.#pairFields.length = 0;
  }

  /** Clears the table and gives back its memory. */
  reset(): void {
    this.#slots = new Int32Array(SLOT_WORDS << INITIAL_BITS);
    this.#shift = 32 - INITIAL_BITS;
    this.#direct = NO_ENTRIES;
    this.clear();
  }

  /** The IDs in the order in which by-key operations give their keys. */
  idsByHash(): Int32Array {
    return orderByHash(new ArrayColumn(this.keys), this.keys.length);
  }
}
