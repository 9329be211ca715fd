// JSON.parse for a column of texts, by its own rules and not those of JSON Lines.
import type { RecordColumn } from '#columns/batches/nested.js';
import type { Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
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

  function scan({ chunk, starts, ends }: Utf8Column, from: number, to: number): RecordColumn {
    let [first, last] = [MAX_SCANNED_BYTES, 0];
    for (let row = from; row < to; row++) {
      if (!isScannable(starts[row], ends[row], chunk.bytes.length)) continue;
      first = Math.min(first, starts[row]);
      last = Math.max(last, ends[row]);
    }
    scanner.begin(chunk, Math.min(first, last), last, from);
    for (let row = from; row < to; row++) {
      const isUsual = isScannable(starts[row], ends[row], last) && scanner.trySpan(starts[row], ends[row]);
      states[row] = isUsual ? RowState.value : RowState.other;
      if (!isUsual) scanner.skipRow();
    }
    return scanner.finish(chunk);
  }

  return (lines, from, to) => {
    if (states.length < to) states = new Uint8Array(2 * to);
    if (records !== undefined && scanner.hasGivenUp) states.fill(RowState.other, from, to);
    else records = scan(lines, from, to);
    return new NullableColumn(records, states, new ParsedColumn(lines, parse));
  };
}

/** Under a `NullableColumn`, a row that has no value may have any span. */
const isScannable = (start: number, end: number, length: number): boolean =>
  start >= 0 && start < end && end <= length && end < MAX_SCANNED_BYTES;
