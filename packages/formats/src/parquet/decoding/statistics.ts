// Tells from a row group's statistics that a filter would drop all of its rows.
import type { ParquetParsers, SchemaTree } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { convertMetadata } from 'hyparquet/src/metadata.js';
import { orUndefined } from '#base/or-undefined.js';
import type { FieldRange } from '#core/plan/projection.js';
import { chunkOf } from './footer.js';
import type { RowGroup } from './footer-index.js';
import type { Scan } from './scan.js';

/** Other writers, and older versions of these, have compared the bytes of decimals in the wrong way. */
const ORDERS_BYTE_DECIMALS = /^(DuckDB|parquet-cpp-arrow version ([4-9]|\d\d)|parquet-mr version 1\.\d\d)/;
/** The library rounds a decimal's bounds twice, and the reader rounds its values once. */
const DECIMAL_ERROR = 2 ** -50;

const asStored = <T>(value: T): T => value;
/** They leave times in the statistics as they are stored. */
const PARSERS = {
  ...DEFAULT_PARSERS,
  dateFromDays: asStored,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  stringFromBytes: asStored,
} as unknown as ParquetParsers;

type Bounds = readonly [least: number | bigint, most: number | bigint];

export function isRuledOut(scan: Scan, group: RowGroup, node: SchemaTree, range: FieldRange): boolean {
  const { type, repetition_type: repetition } = node.element;
  if (node.children.length > 0 || repetition === 'REPEATED') return false;
  // Damage is reported when the chunk is read.
  const statistics = orUndefined(() => chunkOf(scan.footer, group, node))?.statistics;
  // The range promises nothing about nulls. And statistics leave out NaN, without saying whether there is any.
  if (statistics === undefined || (repetition !== 'REQUIRED' && statistics.nulls !== 0n)) return false;
  if ((type === 'FLOAT' || type === 'DOUBLE') && !range.dropsNaN) return false;
  const bounds = boundsOf(scan, node, [statistics.least, statistics.most]);
  // Bounds that are out of order include NaN, or come from a writer that took unsigned numbers for signed ones.
  return bounds !== undefined && bounds[0] <= bounds[1] && (bounds[1] < range.least || bounds[0] > range.most);
}

/** The older fields `min` and `max` are not used, as writers did not agree on their order. */
function boundsOf(scan: Scan, node: SchemaTree, encoded: readonly (Uint8Array | undefined)[]): Bounds | undefined {
  const stored = encoded.map((bytes) => orUndefined(() => convertMetadata(bytes, node.element, PARSERS)));
  if (!stored.every((bound) => typeof bound === 'number' || typeof bound === 'bigint')) return undefined;
  const { type, converted_type: converted, scale = 0 } = node.element;
  const { kind, finish, divisor } = scan.typeOf(node);
  if (kind === 'decimal') {
    const isOrdered = type?.startsWith('INT') || ORDERS_BYTE_DECIMALS.test(scan.footer.createdBy);
    // The library has scaled the bounds, but only by the older kind of annotation.
    if (!isOrdered || converted !== 'DECIMAL' || divisor !== Number(`1e${scale}`)) return undefined;
    const [least, most] = stored.map(Number);
    return [least - Math.abs(least) * DECIMAL_ERROR, most + Math.abs(most) * DECIMAL_ERROR];
  }
  const isNanoseconds = kind === 'lazy' && type === 'INT64' && converted !== 'DECIMAL';
  if (!isNanoseconds && !['physical', 'unsigned', 'integer', 'date', 'timestamp'].includes(kind)) return undefined;
  try {
    const [least, most] = stored.map((bound) => (finish(bound as never) as number | bigint | Date).valueOf());
    return typeof least === 'string' ? undefined : [least, most];
  } catch {
    // A time beyond those of a Date, or an integer beyond those of a number, is an error at its row.
    return undefined;
  }
}
