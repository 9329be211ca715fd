// zstd's two entropy codes: finite state entropy (FSE) and Huffman's.

export const corrupt = (): Error => new Error('a block is corrupt');

const highestBit = (value: number): number => 31 - Math.clz32(value);

/** Up to 31 bits. Those outside `bytes` are 0. */
function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  const at = position >> 3;
  const shift = position & 7;
  let word = 0;
  if (at >= 0 && at + 4 < bytes.length) {
    word = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> shift;
    word |= (bytes[at + 4] << 24) << (8 - shift);
  } else {
    for (let i = 0; i < count; i++) word |= (((bytes[(position + i) >> 3] ?? 0) >> ((position + i) & 7)) & 1) << i;
  }
  return word & ~(-1 << count);
}

/** Bits that are read from the end. The highest one that is set marks where they start. */
export class BackwardBits {
  readonly #bytes: Uint8Array;
  /** It is negative once too many have been read. */
  left: number;

  constructor(bytes: Uint8Array) {
    const last = bytes.at(-1);
    if (!last) throw corrupt();
    this.#bytes = bytes;
    this.left = 8 * (bytes.length - 1) + highestBit(last);
  }

  peek(count: number): number {
    return bitsAt(this.#bytes, this.left - count, count);
  }

  read(count: number): number {
    this.left -= count;
    return bitsAt(this.#bytes, this.left, count);
  }
}

/** Each state stands for a symbol, and tells how many bits to add to which base for the next state. */
export class FseTable {
  readonly log: number;
  readonly symbols: Uint8Array;
  readonly #widths: Uint8Array;
  readonly #bases: Uint16Array;

  /** `counts` has each symbol's share of the states. -1 stands for less than one, and takes a state at the end. */
  constructor(log: number, counts: readonly number[]) {
    const size = 1 << log;
    this.log = log;
    this.symbols = new Uint8Array(size);
    this.#widths = new Uint8Array(size);
    this.#bases = new Uint16Array(size);
    let end = size;
    for (const [symbol, count] of counts.entries()) if (count < 0) this.symbols[--end] = symbol;
    let position = 0;
    for (const [symbol, count] of counts.entries()) {
      for (let i = 0; i < count; i++) {
        this.symbols[position] = symbol;
        do position = (position + (size >> 1) + (size >> 3) + 3) & (size - 1);
        while (position >= end);
      }
    }
    const ranks = counts.map(Math.abs);
    for (let state = 0; state < size; state++) {
      const rank = ranks[this.symbols[state]]++;
      this.#widths[state] = log - highestBit(rank);
      this.#bases[state] = (rank << this.#widths[state]) - size;
    }
  }

  next(state: number, bits: BackwardBits): number {
    return this.#bases[state] + bits.read(this.#widths[state]);
  }
}

/** A table, and the bytes that follow its description. */
type Described<Table> = [table: Table, rest: Uint8Array];

export function readFseTable(bytes: Uint8Array, maxLog: number, maxSymbol: number): Described<FseTable> {
  const log = bitsAt(bytes, 0, 4) + 5;
  const counts: number[] = [];
  let position = 4;
  if (log > maxLog) throw corrupt();
  for (let left = 1 << log; left > 0; ) {
    // The values from 0 to `left + 1` are possible. The smallest of them take one bit less.
    const width = highestBit(left + 1) + 1;
    const shortValues = (1 << width) - left - 2;
    let value = bitsAt(bytes, position, width - 1);
    position += width - 1;
    if (value >= shortValues && bitsAt(bytes, position++, 1) === 1) value += (1 << (width - 1)) - shortValues;
    counts.push(value - 1);
    left -= Math.abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = bitsAt(bytes, position, 2);
      for (let i = 0; i < zeros; i++) counts.push(0);
    }
    if (counts.length > maxSymbol + 1 || position > 8 * bytes.length) throw corrupt();
  }
  return [new FseTable(log, counts), bytes.subarray((position + 7) >> 3)];
}

const MAX_HUFFMAN_BITS = 11;

export class HuffmanTable {
  readonly #log: number;
  /** For each value of the next `#log` bits: a symbol, and above it the length of its code. */
  readonly #entries: Uint16Array;

  /** The last symbol's weight is left out, since it fills the table. */
  constructor(given: readonly number[]) {
    const total = given.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
    const log = highestBit(total) + 1;
    const rest = (1 << log) - total;
    if (total === 0 || log > MAX_HUFFMAN_BITS || (rest & (rest - 1)) !== 0) throw corrupt();
    const weights = [...given, highestBit(rest) + 1];
    this.#log = log;
    this.#entries = new Uint16Array(1 << log);
    for (let weight = 1, at = 0; weight <= log; weight++) {
      for (let symbol = weights.indexOf(weight); symbol >= 0; symbol = weights.indexOf(weight, symbol + 1)) {
        this.#entries.fill(symbol | ((log + 1 - weight) << 8), at, at + (1 << (weight - 1)));
        at += 1 << (weight - 1);
      }
    }
  }

  decode(stream: Uint8Array, target: Uint8Array): void {
    const bits = new BackwardBits(stream);
    for (let i = 0; i < target.length; i++) {
      const entry = this.#entries[bits.peek(this.#log)];
      target[i] = entry;
      bits.left -= entry >> 8;
    }
    if (bits.left !== 0) throw corrupt();
  }
}

export function readHuffmanTable(bytes: Uint8Array): Described<HuffmanTable> {
  const header = bytes[0];
  const end = 1 + (header < 128 ? header : (header - 126) >> 1);
  if (!(end <= bytes.length)) throw corrupt();
  const weights =
    header < 128
      ? compressedWeights(bytes.subarray(1, end))
      : Array.from({ length: header - 127 }, (_, i) => (bytes[1 + (i >> 1)] >> (i % 2 === 0 ? 4 : 0)) & 15);
  return [new HuffmanTable(weights), bytes.subarray(end)];
}

/** Two states take turns until the bits run out. */
function compressedWeights(bytes: Uint8Array): number[] {
  const [table, stream] = readFseTable(bytes, 6, MAX_HUFFMAN_BITS);
  const bits = new BackwardBits(stream);
  const states = [bits.read(table.log), bits.read(table.log)];
  const weights: number[] = [];
  for (let turn = 0; weights.length < 254; turn ^= 1) {
    weights.push(table.symbols[states[turn]]);
    states[turn] = table.next(states[turn], bits);
    if (bits.left < 0) return [...weights, table.symbols[states[turn ^ 1]]];
  }
  throw corrupt();
}
