// The list of all file formats. A format's code is loaded when it is first used.
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { Ref } from '#core/plan/refs.js';
import { rowText } from '#core/rows/row-text.js';
import type { PartFormat, PartWriter, SplitReader } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';

export async function readerFor(
  format: ReadFormat,
  projection: Projection,
  resolve: (ref: Ref) => unknown,
  ranges: readonly FieldRange[] = [],
): Promise<SplitReader> {
  switch (format.type) {
    case 'text':
      return (await import('../text/reader.js')).lineReader(format);
    case 'wholeText':
      return (await import('../text/whole-files.js')).wholeTextReader(format.encoding);
    case 'binary':
      return (await import('../text/whole-files.js')).readBinary;
    case 'jsonLines':
      return (await import('../json/reader.js')).jsonLinesReader(format, projection);
    case 'csv':
      return (await import('../csv/reader.js')).csvReader(format, projection);
    case 'parquet':
      return (await import('../parquet/reader.js')).parquetReader(format, projection, ranges);
    case 'object':
      return (await import('../objects/reader.js')).objectReader(format.classes && resolve(format.classes));
  }
}

/** Parquet compresses within the file. */
export function isGzipped(format: PartFormat): boolean {
  return format.type !== 'draft' && format.type !== 'parquet' && format.compression === 'gzip';
}

export async function writerFor(format: PartFormat, part: PartFile, classRegistry: ClassRegistry): Promise<PartWriter> {
  switch (format.type) {
    case 'text':
      return { write: (row) => part.writeText(`${rowText(row)}\n`), finish: () => ({}) };
    case 'jsonLines':
      return (await import('../json/writer.js')).jsonLinesWriter(part);
    case 'csv':
      return (await import('../csv/writer.js')).csvWriter(part, format);
    case 'parquet':
      return (await import('../parquet/writer.js')).parquetWriter(part, format);
    case 'object':
      return (await import('../objects/writer.js')).objectWriter(part, classRegistry);
    case 'draft':
      return (await import('./draft.js')).draftWriter(part, format.table, classRegistry);
  }
}
