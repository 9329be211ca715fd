import { KindlingError } from '#base/errors.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { Column, PairColumn, RepeatedColumn } from '../batches/column.js';
import { BigIntColumn, DateColumn, Float64Column, Int32Column, type NumberColumn } from '../batches/numbers.js';
import { NullableColumn, RowState } from '../batches/views.js';
import { readLists, readTuples } from './arrays.js';
import { ByteReader } from './bytes.js';
import { readMaps, readSets } from './collections.js';
import { type ColumnSource, Encoding } from './lane.js';
import { readPacked } from './packed.js';
import { readRecords } from './records.js';
import { constantsOf } from './scalars.js';
import { spread } from './spread.js';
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
      return constantsOf(input.bytes(rows));
    case Encoding.date:
      return new DateColumn(source.column(rows));
    case Encoding.bigint:
      return new BigIntColumn(source.column(rows) as NumberColumn);
    case Encoding.tuple:
      return readTuples(source, rows);
    case Encoding.list:
      return readLists(source, rows);
    case Encoding.set:
      return readSets(source, rows);
    case Encoding.map:
      return readMaps(source, rows);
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
  const typed: number[] = [];
  for (let lane = 0, count = input.word(); lane < count; lane++) {
    const length = input.word();
    if (length === 0) continue;
    lanes[lane] = source.column(length);
    if (!isAllMissing(lanes[lane])) typed.push(lane);
  }
  const mixed = new InterleavedColumn(lanes, laneOf, slotOf);
  return typed.length === 1 ? asNullable(mixed, typed[0]) : mixed;
}

const isAllMissing = (lane: Column): boolean =>
  lane instanceof RepeatedColumn || (lane instanceof NullableColumn && !lane.states.includes(RowState.value));

/** For rows that are null or undefined unless they are in the lane `typed`. */
function asNullable(mixed: InterleavedColumn, typed: number): Column {
  const { columns, columnOf } = mixed;
  const states = new Uint8Array(columnOf.length);
  const before = new Int32Array(states.length + 1);
  for (let row = 0, count = 0; row < states.length; row++) {
    if (columnOf[row] === typed) count++;
    else states[row] = mixed.at(row) === null ? RowState.null : RowState.undefined;
    before[row + 1] = count;
  }
  return new NullableColumn(spread(columns[typed], before), states);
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
