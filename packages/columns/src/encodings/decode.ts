import { KindlingError } from '#base/errors.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { Column, PairColumn } from '../batches/column.js';
import { DateColumn, Float64Column, Int32Column } from '../batches/numbers.js';
import { readLists, readTuples } from './arrays.js';
import { ByteReader } from './bytes.js';
import { type ColumnSource, Encoding } from './lane.js';
import { readPacked } from './packed.js';
import { readRecords } from './records.js';
import { ConstantColumn } from './scalars.js';
import { StringColumn } from './strings.js';

/** The rows of a block. The column reads from `bytes`, which must stay as they are for as long as it is used. */
export function decodeBlock(bytes: Uint8Array, classRegistry: ClassRegistry): Column {
  const source: ColumnSource = {
    input: new ByteReader(bytes),
    classRegistry,
    column: (rows) => readColumn(source, rows),
  };
  return source.column(source.input.word());
}

function readColumn(source: ColumnSource, rows: number): Column {
  const { input } = source;
  const encoding = input.word();
  switch (encoding) {
    case Encoding.int32:
      return new Int32Column(input.words(rows));
    case Encoding.float64:
      return new Float64Column(input.doubles(rows));
    case Encoding.string:
      return new StringColumn(input.words(rows + 1), input.units());
    case Encoding.constant:
      return new ConstantColumn(input.bytes(rows));
    case Encoding.date:
      return new DateColumn(source.column(rows));
    case Encoding.tuple:
      return readTuples(source, rows);
    case Encoding.list:
      return readLists(source, rows);
    case Encoding.record:
      return readRecords(source, rows);
    case Encoding.packed:
      return readPacked(source, rows);
    case Encoding.mixed:
      return readMixed(source, rows);
    case Encoding.selfKeyed: {
      const values = source.column(rows);
      return new PairColumn(values, values);
    }
    default:
      throw new KindlingError('INTERNAL', `A block holds the unknown encoding ${encoding}. This is a bug in Kindling.`);
  }
}

function readMixed(source: ColumnSource, rows: number): Column {
  const { input } = source;
  const [laneOf, slotOf] = [input.bytes(rows), input.words(rows)];
  const lanes: Column[] = [];
  for (let lane = 0, count = input.word(); lane < count; lane++) {
    const length = input.word();
    if (length > 0) lanes[lane] = source.column(length);
  }
  return new InterleavedColumn(lanes, laneOf, slotOf);
}

/** Rows drawn from several columns. */
export class InterleavedColumn extends Column {
  declare readonly columns: readonly Column[];
  declare readonly columnOf: Uint8Array | Int32Array;
  declare readonly rowOf: Int32Array;

  constructor(columns: readonly Column[], columnOf: Uint8Array | Int32Array, rowOf: Int32Array) {
    super();
    this.columns = columns;
    this.columnOf = columnOf;
    this.rowOf = rowOf;
  }

  at(row: number): unknown {
    return this.columns[this.columnOf[row]].at(this.rowOf[row]);
  }
}
