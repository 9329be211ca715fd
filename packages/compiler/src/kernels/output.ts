// The columns that compiled steps fill.
import { neverInlined } from '#base/compile.js';
import { ArrayColumn, BATCH_ROWS, type Column, RepeatedColumn } from '#columns/batches/column.js';
import { RecordColumn, tuplesOf } from '#columns/batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import { type Dictionary, DictionaryColumn, type Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn } from '#columns/batches/views.js';
import { type Demand, demandOnField, demandOnItem } from '../demand/demand.js';
import { entriesOf } from '../values/materialize.js';
import { type Cell, LITERALS, TEXT_OUTPUT, UNDEFINED, type Value } from '../values/value.js';

/** A real value may be large, so fewer of them are held at once. */
export const outputRowsFor = (cells: readonly Cell[]): number => (cells.includes('any') ? BATCH_ROWS / 4 : BATCH_ROWS);

export type OutputArray = Int32Array | Float64Array | Uint8Array | unknown[];

export function newOutputArray(cell: Cell, rows: number): OutputArray {
  if (cell === 'any') return new Array(rows).fill(undefined);
  return new (cell === 'int32' ? Int32Array : cell === 'float64' ? Float64Array : Uint8Array)(rows);
}

/** The place of the row that is being written, in one of the arrays. */
export const outputCell = (index: number): string => `out${index}[count]`;

/** The value without what nothing reads. */
export function pruned(value: Value, demand: Demand | undefined): Value {
  if (demand === undefined) return UNDEFINED;
  if (demand.whole) return value;
  if (value.kind === 'nullable') return { ...value, value: value.value && pruned(value.value, demand) };
  if (value.kind !== 'tuple' && value.kind !== 'record') return value;
  const fields = entriesOf(value).flatMap(([name, field], i): [string, Value][] => {
    const wanted = value.kind === 'tuple' ? demandOnItem(demand, i, value.fields.size) : demandOnField(demand, name);
    return wanted === undefined && value.kind === 'record' ? [] : [[name, pruned(field, wanted)]];
  });
  return { kind: value.kind, identity: value.identity, fields: new Map(fields) };
}

/** What a loop has filled, and what the spans and entries in that point into. */
export interface Written {
  readonly outputs: readonly OutputArray[];
  readonly inputs: readonly unknown[];
  readonly text: Utf8Chunk | undefined;
  readonly literals: Dictionary | undefined;
}

/** The column over what has been written to `storage`. */
export const columnOf = neverInlined((storage: Value, written: Written): Column => {
  const { outputs, inputs, text, literals } = written;
  const array = <Kind extends OutputArray>(cell: string): Kind =>
    outputs[Number.parseInt(cell.slice('out'.length), 10)] as Kind;
  const inner = (part: Value): Column => columnOf(part, written);
  switch (storage.kind) {
    case 'number':
      return storage.isInt32 ? new Int32Column(array(storage.code)) : new Float64Column(array(storage.code));
    case 'bigint':
      return new BigIntColumn(new Float64Column(array(storage.code)));
    case 'date':
      return new DateColumn(new Float64Column(array(storage.code)));
    case 'boolean':
      return new BooleanColumn(array(storage.code));
    case 'span': {
      const { input, letterCase } = storage.of;
      const chunk = (input === TEXT_OUTPUT.input ? text : inputs[input]) as Utf8Chunk;
      return new Utf8Column(letterCase ? chunk[letterCase] : chunk, array(storage.start), array(storage.end));
    }
    case 'entry':
      return new DictionaryColumn(
        array(storage.code),
        (storage.input === LITERALS ? literals : inputs[storage.input]) as Dictionary,
      );
    case 'nullable':
      return new NullableColumn(inner(storage.value ?? UNDEFINED), array(storage.state));
    case 'tuple':
      return tuplesOf(entriesOf(storage).map(([, field]) => inner(field)));
    case 'record':
      return new RecordColumn(
        [...storage.fields.keys()],
        entriesOf(storage).map(([, field]) => inner(field)),
      );
    case 'constant':
      return new RepeatedColumn(storage.value);
    default:
      return new ArrayColumn(array<unknown[]>((storage as { code: string }).code));
  }
});
