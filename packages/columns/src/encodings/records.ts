// Columns of objects that share a shape: the same class and the same keys in the same order.

import { ancestryOf } from '#closures/classes/ancestry.js';
import type { Column } from '../batches/column.js';
import { RecordColumn } from '../batches/nested.js';
import { FieldsLane } from './arrays.js';
import type { ByteWriter } from './bytes.js';
import { type ColumnSource, Encoding, type Lane, type LaneContext } from './lane.js';

/** Past these, objects are being used as dictionaries, and a column per key would cost more than it saves. */
export const MAX_SHAPES = 32;
export const MAX_RECORD_WIDTH = 512;

export class RecordLane extends FieldsLane implements Lane {
  readonly #prototype: object;
  readonly #names: readonly string[];
  readonly #shape: string;

  constructor(context: LaneContext, prototype: object, names: readonly string[]) {
    super(context, names.length);
    this.#prototype = prototype;
    this.#names = names;
    // A plain object may come from another `vm` context, as Node's own do under Jest.
    const isPlain = prototype === Object.prototype || ancestryOf(prototype).isBuiltIn;
    this.#shape = JSON.stringify([isPlain ? null : context.classRegistry.classIdOf(prototype), names]);
  }

  fits(prototype: object, names: readonly string[]): boolean {
    const own = this.#names;
    if (prototype !== this.#prototype || names.length !== own.length) return false;
    for (let i = 0; i < own.length; i++) if (names[i] !== own[i]) return false;
    return true;
  }

  tryAdd(record: Record<string, unknown>, depth: number): boolean {
    const { fields } = this;
    let added = 0;
    // Own keys come first, in the order of `names`, and V8 reads them by position whatever the shape.
    for (const name in record) {
      if (added === fields.length || !fields[added].tryAdd(record[name] as never, depth + 1)) break;
      added++;
    }
    return this.endRow(added);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.record);
    out.text(this.#shape);
    for (const field of this.fields) field.write(out, rows);
  }
}

export function readRecords(source: ColumnSource, rows: number): Column {
  const shape = source.input.text();
  const [classId, names] = JSON.parse(shape) as [string | null, string[]];
  const prototype = classId === null ? undefined : source.classRegistry.prototypeOf(classId);
  const fields = names.map(() => source.column(rows));
  return new RecordColumn(names, fields, prototype);
}
