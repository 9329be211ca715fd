import type { Batch } from '#columns/batches/column.js';
import { Utf8Column } from '#columns/batches/utf8.js';
import { SelectedColumn } from '#columns/batches/views.js';

/** The rows for which `keeps`, called once for each, gives true. None of them is built. */
export function sampled({ rows, from, to, placeOf }: Batch, keeps: () => boolean): Batch {
  const room = new Int32Array(to - from);
  let count = 0;
  for (let row = from; row < to; row++) if (keeps()) room[count++] = row;
  const kept = room.subarray(0, count);
  const picked = (offsets: Int32Array): Int32Array => kept.map((row) => offsets[row]);
  // Lines stay such a column, since a later step may have them parsed as JSON.
  const column =
    rows instanceof Utf8Column
      ? new Utf8Column(rows.chunk, picked(rows.starts), picked(rows.ends), rows.interner)
      : new SelectedColumn(rows, kept);
  return { rows: column, from: 0, to: count, placeOf: placeOf && ((index) => placeOf(kept[index])) };
}
