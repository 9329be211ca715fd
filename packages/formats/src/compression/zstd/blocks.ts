// Decodes zstd's compressed blocks: literals, then sequences that each copy some of them and a match.

import { numberOf } from '../input.js';
import { BackwardBits, corrupt, FseTable, type HuffmanTable, readFseTable, readHuffmanTable } from './entropy.js';
import { copyBytes, type Window } from './window.js';

export const MAX_BLOCK_BYTES = 128 * 1024;

/** How one of a sequence's three numbers is coded: as a symbol's base, plus as many further bits as its width. */
interface Code {
  readonly maxLog: number;
  readonly widths: readonly number[];
  readonly bases: readonly number[];
  readonly predefined: FseTable;
}

const times = (count: number, value: number): number[] => new Array(count).fill(value);
const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, i) => from + i);

function codeOf(maxLog: number, least: number, widths: readonly number[], predefined: FseTable): Code {
  const bases = widths.map((_, symbol) => widths.slice(0, symbol).reduce((sum, width) => sum + 2 ** width, least));
  return { maxLog, widths, bases, predefined };
}

/** For the number of literals, the offset, and the length of the match. */
const codesOf = (): Code[] => [
  codeOf(
    9,
    0,
    [...times(16, 0), ...times(4, 1), 2, 2, 3, 3, 4, ...range(6, 16)],
    new FseTable(6, [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)]),
  ),
  codeOf(8, 1, range(0, 31), new FseTable(5, [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)])),
  codeOf(
    9,
    3,
    [...times(32, 0), ...times(4, 1), 2, 2, 3, 3, 4, 4, 5, ...range(7, 16)],
    new FseTable(6, [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)]),
  ),
];

const Literals = { raw: 0, repeated: 1, withTable: 2 } as const;
const Table = { predefined: 0, oneSymbol: 1, described: 2 } as const;

function split(bytes: Uint8Array, length: number): [Uint8Array, Uint8Array] {
  if (length > bytes.length) throw corrupt();
  return [bytes.subarray(0, length), bytes.subarray(length)];
}

/** The blocks of one frame, which may reuse the tables and the offsets of those before them. */
export class BlockDecoder {
  readonly #window: Window;
  readonly #codes = codesOf();
  readonly #literals = new Uint8Array(MAX_BLOCK_BYTES);
  readonly #output = new Uint8Array(MAX_BLOCK_BYTES);
  readonly #tables: FseTable[] = [];
  readonly #offsets = Float64Array.of(1, 4, 8);
  #huffman: HuffmanTable | undefined;

  constructor(window: Window) {
    this.#window = window;
  }

  /** The content is valid until the next call. */
  decode(block: Uint8Array): Uint8Array {
    const [literals, section] = this.#readLiterals(block);
    const [first] = section;
    const [header, rest] = split(section, first === 255 ? 3 : first >= 128 ? 2 : 1);
    let count = first;
    if (first === 255) count = numberOf(header.subarray(1)) + 0x7f00;
    else if (first >= 128) count = (first - 128) * 256 + header[1];
    if (count > 0) return this.#execute(count, new BackwardBits(this.#readTables(rest)), literals);
    if (rest.length > 0) throw corrupt();
    return literals;
  }

  #readLiterals(block: Uint8Array): [literals: Uint8Array, rest: Uint8Array] {
    const type = block[0] & 3;
    const format = (block[0] >> 2) & 3;
    if (type === Literals.raw || type === Literals.repeated) {
      const [header, body] = split(block, [1, 2, 1, 3][format]);
      const length = numberOf(header) >> (header.length === 1 ? 3 : 4);
      if (type === Literals.raw) return split(body, length);
      return [split(this.#literals, length)[0].fill(body[0]), body.subarray(1)];
    }
    const [header, body] = split(block, [3, 3, 4, 5][format]);
    const lengths = Math.floor(numberOf(header) / 16);
    const limit = 2 ** [10, 10, 14, 18][format];
    const [literals] = split(this.#literals, lengths % limit);
    let [streams, rest] = split(body, Math.floor(lengths / limit));
    if (type === Literals.withTable) [this.#huffman, streams] = readHuffmanTable(streams);
    if (this.#huffman === undefined) throw corrupt();
    if (format === 0) this.#huffman.decode(streams, literals);
    else decodeFourStreams(this.#huffman, streams, literals);
    return [literals, rest];
  }

  /** Gives the bytes after them. */
  #readTables(bytes: Uint8Array): Uint8Array {
    if ((bytes[0] & 3) !== 0) throw corrupt();
    let rest = bytes.subarray(1);
    for (const [i, { maxLog, widths, predefined }] of this.#codes.entries()) {
      const mode = (bytes[0] >> (6 - 2 * i)) & 3;
      if (mode === Table.predefined) this.#tables[i] = predefined;
      else if (mode === Table.described) [this.#tables[i], rest] = readFseTable(rest, maxLog, widths.length - 1);
      else if (mode === Table.oneSymbol) {
        if (!(rest[0] < widths.length)) throw corrupt();
        this.#tables[i] = new FseTable(0, [...times(rest[0], 0), 1]);
        rest = rest.subarray(1);
      } else if (this.#tables[i] === undefined) throw corrupt();
    }
    return rest;
  }

  #execute(count: number, bits: BackwardBits, literals: Uint8Array): Uint8Array {
    const output = this.#output;
    const [literalCode, offsetCode, matchCode] = this.#codes;
    const [literalTable, offsetTable, matchTable] = this.#tables;
    let literalState = bits.read(literalTable.log);
    let offsetState = bits.read(offsetTable.log);
    let matchState = bits.read(matchTable.log);
    let from = 0;
    let to = 0;
    for (let left = count; left > 0; left--) {
      const offset = readNumber(offsetCode, offsetTable.symbols[offsetState], bits);
      const matchLength = readNumber(matchCode, matchTable.symbols[matchState], bits);
      const literalCount = readNumber(literalCode, literalTable.symbols[literalState], bits);
      if (left > 1) {
        literalState = literalTable.next(literalState, bits);
        matchState = matchTable.next(matchState, bits);
        offsetState = offsetTable.next(offsetState, bits);
      }
      if (from + literalCount > literals.length || to + literalCount + matchLength > output.length) throw corrupt();
      copyBytes(literals, from, output, to, literalCount);
      from += literalCount;
      to += literalCount;
      this.#window.copyMatch(output, to, this.#distanceOf(offset, literalCount), matchLength);
      to += matchLength;
    }
    if (bits.left !== 0 || to + literals.length - from > output.length) throw corrupt();
    output.set(literals.subarray(from), to);
    return output.subarray(0, to + literals.length - from);
  }

  /** The offsets 1 to 3 stand for the distances that were used last. */
  #distanceOf(offset: number, literalCount: number): number {
    const recent = this.#offsets;
    const rank = offset > 3 ? 3 : offset - (literalCount === 0 ? 0 : 1);
    const distance = offset > 3 ? offset - 3 : rank === 3 ? recent[0] - 1 : recent[rank];
    if (rank > 1) recent[2] = recent[1];
    if (rank > 0) recent[1] = recent[0];
    recent[0] = distance;
    return distance;
  }
}

const readNumber = ({ bases, widths }: Code, symbol: number, bits: BackwardBits): number =>
  bases[symbol] + bits.read(widths[symbol]);

function decodeFourStreams(table: HuffmanTable, bytes: Uint8Array, target: Uint8Array): void {
  const quarter = (target.length + 3) >> 2;
  let [lengths, rest] = split(bytes, 6);
  for (let i = 0; i < 4; i++) {
    const [stream, after] = split(rest, i < 3 ? numberOf(lengths.subarray(2 * i, 2 * i + 2)) : rest.length);
    table.decode(stream, target.subarray(i * quarter, (i + 1) * quarter));
    rest = after;
  }
}
