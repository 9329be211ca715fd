// JSON.parse for a column of texts, by its own rules and not those of JSON Lines.
import { neverInlined } from '#base/compile.js';
import type { RecordColumn } from '#columns/batches/nested.js';
import type { Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import type { Projection } from '#core/plan/projection.js';
import { ParsedColumn } from './field.js';
import { Scanner } from './scanner.js';
import { MAX_SCANNED_BYTES } from './tokens.js';

/**
 * Its function gives JSON.parse of each line under the projection, at the line's own row. A row is either a record or
 * `other`, which means that it was not parsed, and `at` then calls JSON.parse, which may throw. The result is valid
 * until the next call, and as long as `lines` is.
 */
export function jsonParser(
  projection: NonNullable<Projection>,
): (lines: Utf8Column, from: number, to: number) => NullableColumn {
  const parse = (json: string): unknown => JSON.parse(json);
  const scanner = new Scanner(projection, { parse, roundsIntegers: true, isExact: false });
  let states = new Uint8Array(0);
  let records: RecordColumn | undefined;

  function scan(lines: Utf8Column, from: number, to: number): RecordColumn {
    extent.set([MAX_SCANNED_BYTES, 0]);
    for (let at = from; at < to; at += STRETCH_ITEMS) widenExtent(lines, at, Math.min(to, at + STRETCH_ITEMS));
    const [first, last] = extent;
    scanner.begin(lines.chunk, Math.min(first, last), last, from);
    for (let at = from; at < to; at += STRETCH_ITEMS)
      scanRows(scanner, lines, at, Math.min(to, at + STRETCH_ITEMS), states);
    return scanner.finish(lines.chunk);
  }

  return (lines, from, to) => {
    if (states.length < to) states = new Uint8Array(2 * to);
    if (records !== undefined && scanner.hasGivenUp) states.fill(RowState.other, from, to);
    else records = scan(lines, from, to);
    return new NullableColumn(records, states, new ParsedColumn(lines, parse));
  };
}

/** Where the first of the rows that can be scanned starts, and where the last ends. */
const extent = new Int32Array(2);

const widenExtent = neverInlined(({ chunk, starts, ends }: Utf8Column, from: number, to: number): void => {
  const { length } = chunk.bytes;
  for (let row = from; row < to; row++) {
    if (!isScannable(starts[row], ends[row], length)) continue;
    extent[0] = Math.min(extent[0], starts[row]);
    extent[1] = Math.max(extent[1], ends[row]);
  }
});

const scanRows = neverInlined(
  (scanner: Scanner, { starts, ends }: Utf8Column, from: number, to: number, states: Uint8Array): void => {
    const last = extent[1];
    for (let row = from; row < to; row++) {
      const isUsual = isScannable(starts[row], ends[row], last) && scanner.trySpan(starts[row], ends[row]);
      states[row] = isUsual ? RowState.value : RowState.other;
      if (!isUsual) scanner.skipRow();
    }
  },
);

/** Under a `NullableColumn`, a row that has no value may have any span. */
const isScannable = (start: number, end: number, length: number): boolean =>
  start >= 0 && start < end && end <= length && end < MAX_SCANNED_BYTES;
