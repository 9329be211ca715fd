// Finds the row groups and column chunks in a footer without decoding them. They are nearly all of a large footer, and
// a task needs few of them. The numbers of fields and types are those of parquet.thrift and Thrift's compact protocol.

const Type = { stop: 0, true: 1, false: 2, byte: 3, i64: 6, double: 7, binary: 8, list: 9, struct: 12 } as const;
const Field = { rowGroups: 4, columns: 1, rowCount: 3, chunkMetadata: 3, storedBytes: 7 } as const;
const MAX_DEPTH = 32;
const EMPTY_LIST_OF_STRUCTS = Uint8Array.of(Type.struct);

export interface RowGroup {
  /** These two are NaN where the footer lacks them. */
  rows: number;
  storedBytes: number;
  /** Where the description of each column chunk starts in the footer. */
  readonly chunks: number[];
}

class Walker {
  at = 0;
  /** The type of the field that `nextField` gave last. */
  type = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** The number of the field after the one numbered `previous`. At the end of the struct, `type` is `stop`. */
  nextField(previous: number): number {
    const header = this.#byte();
    this.type = header & 0x0f;
    if (this.type === Type.stop) return 0;
    return header >> 4 === 0 ? this.integer() : previous + (header >> 4);
  }

  integer(): number {
    const zigzag = this.#varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  /** Gives the number of items, and sets `type` to theirs. */
  list(): number {
    const header = this.#byte();
    this.type = header & 0x0f;
    return header >> 4 === 15 ? this.#varint() : header >> 4;
  }

  skip(type: number, depth = 0): void {
    if (depth > MAX_DEPTH) throw new Error('it is nested too deeply');
    if (type === Type.struct) {
      for (this.nextField(0); this.type !== Type.stop; this.nextField(0)) this.skip(this.type, depth + 1);
    } else if (type === Type.list) {
      const count = this.list();
      // A boolean takes a byte of its own only in a list.
      const itemType = this.type <= Type.false ? Type.byte : this.type;
      for (let i = 0; i < count; i++) this.skip(itemType, depth + 1);
    } else if (type === Type.binary) this.#advance(this.#varint());
    else if (type === Type.byte || type === Type.double) this.#advance(type === Type.byte ? 1 : 8);
    else if (type > Type.byte && type <= Type.i64) this.#varint();
    else if (type > Type.false) throw new Error(`it has a value of the unknown type ${type}`);
  }

  #advance(length: number): void {
    if (!(this.at + length <= this.#bytes.length)) throw new Error('it ends too early');
    this.at += length;
  }

  #byte(): number {
    this.#advance(1);
    return this.#bytes[this.at - 1];
  }

  #varint(): number {
    let value = 0;
    for (let byte = 0x80, unit = 1; byte >= 0x80; unit *= 0x80) {
      byte = this.#byte();
      value += (byte & 0x7f) * unit;
    }
    return value;
  }
}

/** Reads the struct that comes next. `read` is called at the field `wanted`, if that has this type. */
function fieldIn<T>(walker: Walker, wanted: number, type: number, read: (walker: Walker) => T): T | undefined {
  let found: T | undefined;
  for (let field = walker.nextField(0); walker.type !== Type.stop; field = walker.nextField(field)) {
    if (field === wanted && walker.type === type) found = read(walker);
    else walker.skip(walker.type);
  }
  return found;
}

const storedBytesOf = (walker: Walker): number | undefined =>
  fieldIn(walker, Field.storedBytes, Type.i64, () => walker.integer());

function readGroup(walker: Walker): RowGroup {
  const group: RowGroup = { rows: Number.NaN, storedBytes: 0, chunks: [] };
  for (let field = walker.nextField(0); walker.type !== Type.stop; field = walker.nextField(field)) {
    if (field === Field.rowCount && walker.type === Type.i64) group.rows = walker.integer();
    else if (field === Field.columns && walker.type === Type.list) {
      for (let left = walker.list(); left > 0; left--) {
        group.chunks.push(walker.at);
        group.storedBytes += fieldIn(walker, Field.chunkMetadata, Type.struct, storedBytesOf) ?? Number.NaN;
      }
    } else walker.skip(walker.type);
  }
  return group;
}

/** Gives the row groups of the metadata, and the same metadata without any. */
export function indexFooter(metadata: Uint8Array): { groups: RowGroup[]; rest: Uint8Array[] } {
  const found = fieldIn(new Walker(metadata), Field.rowGroups, Type.list, (walker) => {
    const before = metadata.subarray(0, walker.at);
    const groups: RowGroup[] = [];
    for (let left = walker.list(); left > 0; left--) groups.push(readGroup(walker));
    return { groups, rest: [before, EMPTY_LIST_OF_STRUCTS, metadata.subarray(walker.at)] };
  });
  if (found === undefined) throw new Error('it has no list of row groups');
  return found;
}
