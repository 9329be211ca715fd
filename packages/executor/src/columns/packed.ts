// The column of last resort: each value on its own, through the exact codec over msgpackr.
import type { Realm } from '#core/functions/realm.js';
import { decodeValue, encodeValue } from '#core/values/codec.js';
import { Spans } from './arrays.js';
import { type ByteWriter, grown } from './bytes.js';
import { Column } from './column.js';
import { type ColumnSource, Encoding, type Lane, type LaneContext } from './lane.js';

export class PackedLane implements Lane {
  readonly #spans = new Spans();
  readonly #context: LaneContext;
  #bytes = new Uint8Array(64);

  constructor(context: LaneContext) {
    this.#context = context;
  }

  get length(): number {
    return this.#spans.length;
  }

  tryAdd(value: unknown): boolean {
    const packed = encodeValue(value, this.#context.realm);
    const end = this.#spans.end + packed.length;
    if (end > this.#bytes.length) this.#bytes = grown(this.#bytes, Math.max(end, this.#bytes.length * 2));
    this.#bytes.set(packed, this.#spans.end);
    this.#spans.add(end);
    this.#context.bytes += packed.length;
    return true;
  }

  truncate(length: number): void {
    this.#spans.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.packed);
    let at = out.reserve(this.#spans.write(out, rows), 1);
    const { offsets } = this.#spans;
    for (const row of rows) {
      out.bytes.set(this.#bytes.subarray(offsets[row], offsets[row + 1]), at);
      at += offsets[row + 1] - offsets[row];
    }
  }
}

class PackedColumn extends Column {
  readonly #offsets: Int32Array;
  readonly #bytes: Uint8Array;
  readonly #realm: Realm;

  constructor(offsets: Int32Array, bytes: Uint8Array, realm: Realm) {
    super();
    this.#offsets = offsets;
    this.#bytes = bytes;
    this.#realm = realm;
  }

  at(row: number): unknown {
    return decodeValue(this.#bytes.subarray(this.#offsets[row], this.#offsets[row + 1]), this.#realm);
  }
}

export function readPacked({ input, realm }: ColumnSource, rows: number): Column {
  const offsets = input.words(rows + 1);
  return new PackedColumn(offsets, input.bytes(offsets[rows]), realm);
}
