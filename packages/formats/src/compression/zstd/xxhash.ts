// XXH64 with the seed 0, of content that comes in pieces. V8 computes with machine words where each step is cut to 64 bits.
import { viewOf } from '../copies.js';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const word = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint): bigint => word(value << bits) | (value >> (64n - bits));
const mixed = (lane: bigint, input: bigint): bigint => word(rotated(word(lane + input * PRIME_2), 31n) * PRIME_1);

/** Does what `mixed` does to each lane, spelled so that no BigInt is allocated. */
function mixStripes(lanes: BigUint64Array, words: BigUint64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const sum = BigInt.asUintN(64, lanes[i & 3] + BigInt.asUintN(64, words[i] * 0xc2b2ae3d27d4eb4fn));
    lanes[i & 3] = BigInt.asUintN(64, (BigInt.asUintN(64, sum << 31n) | (sum >> 33n)) * 0x9e3779b185ebca87n);
  }
}

export class Xxh64 {
  readonly #lanes = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  readonly #words = new BigUint64Array(512);
  readonly #pending = new Uint8Array(this.#words.buffer);
  #filled = 0;
  #length = 0;

  update(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + this.#pending.length - this.#filled);
      this.#pending.set(piece, this.#filled);
      at += piece.length;
      this.#filled = (this.#filled + piece.length) % this.#pending.length;
      if (this.#filled === 0) mixStripes(this.#lanes, this.#words, this.#words.length);
    }
    this.#length += bytes.length;
  }

  /** The lower 32 bits, which are zstd's checksum. Call it once. */
  finish(): number {
    const lanes = this.#lanes;
    const tail = viewOf(this.#pending);
    let at = this.#filled - (this.#filled % STRIPE_BYTES);
    mixStripes(lanes, this.#words, at / 8);
    let hash = PRIME_5;
    if (this.#length >= STRIPE_BYTES) {
      hash = word([1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotated(lanes[i], bits), 0n));
      for (const lane of lanes) hash = word((hash ^ mixed(0n, lane)) * PRIME_1 + PRIME_4);
    }
    hash = word(hash + BigInt(this.#length));
    for (; at + 8 <= this.#filled; at += 8) {
      hash = word(rotated(hash ^ mixed(0n, tail.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4);
    }
    for (; at + 4 <= this.#filled; at += 4) {
      hash = word(rotated(hash ^ word(BigInt(tail.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3);
    }
    for (; at < this.#filled; at++)
      hash = word(rotated(hash ^ word(BigInt(tail.getUint8(at)) * PRIME_5), 11n) * PRIME_1);
    hash = word((hash ^ (hash >> 33n)) * PRIME_2);
    hash = word((hash ^ (hash >> 29n)) * PRIME_3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}
