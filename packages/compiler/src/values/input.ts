// How a loop reads the columns of a batch.
import { neverInlined } from '#base/compile.js';
import { type Column, PairColumn, RangeColumn, RepeatedColumn } from '#columns/batches/column.js';
import { ListColumn, RecordColumn, TupleColumn } from '#columns/batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import { DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { StringColumn, utf8Of } from '#columns/encodings/strings.js';
import type { Emitter } from './emitter.js';
import { newComposite } from './objects.js';
import { constant, type Identity, inputName, int32, type Value } from './value.js';

/** The classes of a tree of columns. Each `at` is the position of a column's first array among the loop's inputs. */
export type Layout =
  | { readonly kind: 'int32' | 'float64' | 'boolean' | 'range' | 'entry' | 'opaque'; readonly at: number }
  | { readonly kind: 'repeated'; readonly at: number; readonly type: string }
  | { readonly kind: 'span'; readonly at: number; readonly isAscii: boolean }
  | { readonly kind: 'date' | 'bigint'; readonly of: Layout }
  | { readonly kind: 'selected' | 'list'; readonly at: number; readonly of: Layout }
  | { readonly kind: 'nullable'; readonly at: number; readonly of: Layout; readonly mayBeOther: boolean }
  | { readonly kind: 'tuple' | 'record'; readonly fields: readonly (readonly [string, Layout])[] };

/** If more than a quarter of these rows are of another type, the column is read with `at`. */
const SAMPLED_STATES = 32;

function isMostlyTyped({ states, values }: NullableColumn, isCautious: boolean): boolean {
  if (isCautious && !(values instanceof RecordColumn)) return false;
  const sample = states.subarray(0, SAMPLED_STATES);
  return 4 * sample.reduce((others, state) => others + Number(state === RowState.other), 0) <= sample.length;
}

/** Adds the column's arrays to `inputs`. With `isCautious`, a field that has rows of another type is read with `at`. */
export const layoutOf = neverInlined((column: Column, inputs: unknown[], isCautious = false): Layout => {
  const add = neverInlined((...arrays: unknown[]): number => inputs.push(...arrays) - arrays.length);
  const inner = (part: Column): Layout => layoutOf(part, inputs, isCautious);
  const tuple = (fields: readonly Column[]): Layout => ({
    kind: 'tuple',
    fields: fields.map((field, i) => [String(i), inner(field)]),
  });
  if (column instanceof Int32Column) return { kind: 'int32', at: add(column.values) };
  if (column instanceof Float64Column) return { kind: 'float64', at: add(column.values) };
  if (column instanceof BooleanColumn) return { kind: 'boolean', at: add(column.values) };
  if (column instanceof RangeColumn) return { kind: 'range', at: add(column.start, column.step) };
  if (column instanceof DateColumn) return { kind: 'date', of: inner(column.times) };
  if (column instanceof BigIntColumn) return { kind: 'bigint', of: inner(column.numbers) };
  if (column instanceof DictionaryColumn) return { kind: 'entry', at: add(column.dictionary, column.codes) };
  if (column instanceof PairColumn) return tuple([column.keys, column.values]);
  if (column instanceof TupleColumn) return tuple(column.fields);
  if (column instanceof SelectedColumn) return { kind: 'selected', at: add(column.rows), of: inner(column.source) };
  if (column instanceof ListColumn) return { kind: 'list', at: add(column.offsets, column), of: inner(column.items) };
  if (column instanceof RecordColumn && column.prototype === undefined) {
    return { kind: 'record', fields: column.names.map((name, i) => [name, inner(column.fields[i])]) };
  }
  if (column instanceof NullableColumn && (column.others === undefined || isMostlyTyped(column, isCautious))) {
    return {
      kind: 'nullable',
      at: add(column.states),
      of: inner(column.values),
      mayBeOther: column.others !== undefined,
    };
  }
  if (column instanceof RepeatedColumn && Object(column.value) !== column.value) {
    return { kind: 'repeated', at: add(column.value), type: column.value === null ? 'null' : typeof column.value };
  }
  const text = column instanceof StringColumn ? utf8Of(column) : column;
  if (!(text instanceof Utf8Column)) return { kind: 'opaque', at: add(column) };
  const { chunk, starts, ends } = text;
  return { kind: 'span', at: add(chunk, chunk.bytes, starts, ends, column, chunk.view), isAscii: chunk.isAscii };
});

export function leavesOf(layout: Layout): Layout['kind'][] {
  if ('fields' in layout) return layout.fields.flatMap(([, field]) => leavesOf(field));
  return 'of' in layout && layout.kind !== 'date' && layout.kind !== 'bigint' ? leavesOf(layout.of) : [layout.kind];
}

/** The value at `row`. `isOwn` says that nothing else reads this row, so that it may be changed. */
export function readInput(out: Emitter, layout: Layout, row: string, identity: Identity, isOwn: boolean): Value {
  const array = (offset = 0): string => inputName((layout as { at: number }).at + offset);
  const inner = (part: Layout, at = row): Value => readInput(out, part, at, identity, isOwn);
  switch (layout.kind) {
    case 'int32':
      return int32(`${array()}[${row}]`);
    case 'float64':
      return { kind: 'number', code: `${array()}[${row}]` };
    case 'range':
      return { kind: 'number', code: `(${array()} + ${row} * ${array(1)})` };
    case 'boolean':
      return { kind: 'boolean', code: `(${array()}[${row}] !== 0)` };
    case 'entry':
      return { kind: 'entry', input: layout.at, code: `${array(1)}[${row}]` };
    case 'span': {
      const of = { input: layout.at, chunk: array(), bytes: array(1), view: array(5), isAscii: layout.isAscii };
      return {
        kind: 'span',
        of,
        start: `${array(2)}[${row}]`,
        end: `${array(3)}[${row}]`,
        whole: `${array(4)}.at(${row})`,
      };
    }
    case 'date':
    case 'bigint': {
      const { code } = inner(layout.of) as { code: string };
      return layout.kind === 'date' ? { kind: 'date', code, identity } : { kind: 'bigint', code };
    }
    case 'repeated':
      if (layout.type === 'null' || layout.type === 'undefined')
        return constant(layout.type === 'null' ? null : undefined);
      return {
        kind: ['number', 'string', 'boolean'].includes(layout.type) ? (layout.type as 'string') : 'any',
        code: array(),
      };
    case 'selected':
      return inner(layout.of, `${array()}[${row}]`);
    case 'nullable':
      return { kind: 'nullable', state: `${array()}[${row}]`, mayBeOther: layout.mayBeOther, value: inner(layout.of) };
    case 'list': {
      const start = `${array()}[${row}]`;
      const item = (index: string, each: Identity): Value =>
        readInput(out, layout.of, `(${start} + ${index})`, each, false);
      return {
        kind: 'list',
        length: `(${array()}[${row} + 1] - ${start})`,
        item,
        whole: () => `${array(1)}.at(${row})`,
        identity,
      };
    }
    case 'tuple':
    case 'record': {
      const fields = layout.fields.map(([name, field], i): [string, Value] => {
        const own = { keys: identity.keys.map((key) => `${key}.${i}`), depth: identity.depth };
        return [name, readInput(out, field, row, own, isOwn)];
      });
      return isOwn
        ? newComposite(out, layout.kind, fields, identity)
        : { kind: layout.kind, fields: new Map(fields), identity };
    }
    case 'opaque': {
      // Each call of `at` would make another copy, so it is made once, when it is first needed.
      const held = out.bind('undefined');
      return { kind: 'any', code: `(${held} ??= ${array()}.at(${row}))` };
    }
  }
}
