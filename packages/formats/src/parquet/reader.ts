// Reads Parquet page by page into typed columns. A batch ends where a page of any column does, which bounds its memory.
import type { SchemaTree } from 'hyparquet';
import { KindlingError, show } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import { BATCH_ROWS, type Batch, type Column } from '#columns/batches/column.js';
import type { ParquetFormat } from '#core/plan/file-formats.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { ByteRange } from '../io/bytes.js';
import type { SplitReader } from '../io/format.js';
import { PLACEHOLDER_COLUMN } from '../tables/schema.js';
import { Assembly, type Field, type Place } from './decoding/assembly.js';
import { chunkAt, footerOf, guarded, middleOf, rangeOf } from './decoding/footer.js';
import type { RowGroup } from './decoding/footer-index.js';
import { TOP } from './decoding/levels.js';
import { type Incident, Scan } from './decoding/scan.js';
import { isRuledOut } from './decoding/statistics.js';
import { type Watch, watchesOf } from './decoding/watch.js';

/** Wide rows come in shorter batches. Node keeps a text of over 1 MB outside the heap, where it is freed late. */
const BATCH_BYTES = 768 * 1024;
const ROW: Place = { depth: TOP, scope: TOP };

/** A row group belongs to the split that holds its middle, as in Spark. */
export function parquetReader(
  format: ParquetFormat,
  projection: Projection,
  ranges: readonly FieldRange[],
): SplitReader {
  return function* (file, { start, end }, report): Generator<Batch> {
    const footer = footerOf(file);
    const { root } = footer;
    // A part that was saved without any rows may have no columns of its own.
    if (footer.groups.length === 0 && root.children.every(({ element }) => element.name === PLACEHOLDER_COLUMN)) return;
    const nodes = format.columns?.map((name) => columnNamed(root, name, file.path)) ?? root.children;
    const scan = new Scan(file, footer, format, nodes, report);
    const assembly = new Assembly(scan);
    const record = assembly.record(nodes, ROW, projection);
    const watches = watchesOf(scan, nodes, ROW);
    const unread = watches.filter(({ field }) => !assembly.hasRead(field.leaves[0].node));
    const bounded = ranges.flatMap((range) => {
      // Of columns with the same name, a row has the last.
      const node = nodes.findLast(({ element }) => element.name === range.name);
      return node ? [{ node, range }] : [];
    });

    function* groups(): Generator<[group: RowGroup, isOwned: boolean, isRead: boolean]> {
      let lastMiddle = 0;
      for (const group of footer.groups) {
        if (group.rows === 0) continue;
        // Never going back keeps the rows in order, wherever their groups lie.
        lastMiddle = Math.max(lastMiddle, guarded(file, 'a row group', () => middleOf(footer, group)) || 0);
        const isOwned = lastMiddle >= start && lastMiddle < end;
        yield [group, isOwned, isOwned && !bounded.some(({ node, range }) => isRuledOut(scan, group, node, range))];
      }
    }
    const chunksOf = ([group, isOwned, isRead]: [RowGroup, boolean, boolean]): ByteRange[] => {
      const fields = isOwned ? [...(isRead ? [record] : []), ...watches.map(({ field }) => field)] : [];
      return fields.flatMap(({ leaves }) => leaves.flatMap(({ node }) => rangeOf(footer, group, node)));
    };
    // Damage is reported when its row group is reached.
    file.expect(() => orUndefined(() => [...groups()].map(chunksOf).filter((ranges) => ranges.length > 0)) ?? []);

    for (const [group, isOwned, isRead] of groups()) {
      if (isRead) {
        yield* readGroup(scan, group, record, unread);
        continue;
      }
      if (isOwned) passOver(scan, group, watches);
      report.rowsPassedOver += group.rows;
    }
    scan.end();
  };
}

function columnNamed(root: SchemaTree, name: string, path: string): SchemaTree {
  const found = root.children.find(({ element }) => element.name === name);
  if (found) return found;
  const names = root.children.map(({ element }) => element.name).join(', ');
  const message = `Cannot read ${path}: it has no column ${show(name)}. Choose the option columns among: ${names}.`;
  throw new KindlingError('BAD_INPUT', message);
}

function* readGroup(scan: Scan, group: RowGroup, record: Field, watches: readonly Watch[]): Generator<Batch> {
  const rows = group.rows;
  const readers = [...record.leaves, ...watches];
  const bytes = readers.reduce((sum, reader) => sum + reader.open(group), 0);
  if (record.leaves.length === 0) guarded(scan.file, 'a row group', () => checkRowCount(scan, group));
  const batchRows = bytes > 0 ? Math.min(BATCH_ROWS, Math.ceil((BATCH_BYTES * rows) / bytes)) : BATCH_ROWS;
  for (let left = rows; left > 0; ) {
    const count = readers.reduce((most, reader) => reader.available(most), Math.min(left, batchRows));
    scan.batchPool.reset();
    for (const leaf of record.leaves) leaf.advance(count);
    const incidents = watches.flatMap((watch) => watch.look(count));
    yield* cutAtIncidents(record.read(count, incidents), count, incidents);
    left -= count;
  }
}

/** With no column to read, nothing else would show that the number of rows is damaged. */
function checkRowCount({ footer }: Scan, group: RowGroup): void {
  const rows = group.rows;
  const values = group.chunks.reduce((least, offset) => Math.min(least, chunkAt(footer, offset).entries), Infinity);
  const isFlat = ({ children, element }: SchemaTree): boolean =>
    element.repetition_type !== 'REPEATED' && (children.length === 0 || children.some(isFlat));
  const fits = footer.root.children.some(isFlat) ? values === rows : rows > 0 && values >= rows;
  if (!fits) throw new Error(`it has ${values} values for ${rows} rows`);
}

/** The rows before an error or a warning are given first, so that a reader who stops there never meets it. */
function* cutAtIncidents(rows: Column, count: number, incidents: Incident[]): Generator<Batch> {
  let from = 0;
  for (const incident of inOrder(incidents)) {
    if (incident.row > from) yield { rows, from, to: incident.row };
    from = incident.row;
    incident.raise();
  }
  yield { rows, from, to: count };
}

const inOrder = (incidents: Incident[]): Incident[] =>
  incidents.sort((a, b) => a.row - b.row || a.position - b.position);

/** Gives the warnings of a row group whose rows nobody needs. */
function passOver(scan: Scan, group: RowGroup, watches: readonly Watch[]): void {
  for (const watch of watches) watch.open(group);
  for (let left = group.rows; left > 0 && watches.some((watch) => watch.isActive); ) {
    const count = watches.reduce((most, watch) => watch.available(most), Math.min(left, BATCH_ROWS));
    scan.batchPool.reset();
    for (const incident of inOrder(watches.flatMap((watch) => watch.look(count)))) incident.raise();
    left -= count;
  }
}
