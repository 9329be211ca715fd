// The list of all file formats. A format's code is loaded when it is first used.
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { ReadFormat, WriteFormat } from '#core/plan/file-formats.js';
import type { FieldRange, Projection } from '#core/plan/projection.js';
import type { Ref } from '#core/plan/refs.js';
import type { Inference, PartReport, PartWriter, SplitReader, TableFormat } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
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
      return (await import('../text/whole-files.js')).wholeTextReader(format);
    case 'binary':
      return (await import('../text/whole-files.js')).readBinary;
    case 'binaryRecords':
      return (await import('../text/records.js')).recordReader(format.length);
    case 'jsonLines':
      return (await import('../json/lines.js')).jsonLinesReader(format, projection);
    case 'jsonArray':
      return (await import('../json/array.js')).jsonArrayReader(format, projection);
    case 'csv':
      return (await import('../csv/reader.js')).csvReader(format, projection);
    case 'parquet':
      return (await import('../parquet/reader.js')).parquetReader(format, projection, ranges);
    case 'object':
      return (await import('../objects/reader.js')).objectReader(format.classes && resolve(format.classes));
  }
}

/** Parquet compresses within the file. */
export function isGzipped(format: WriteFormat): boolean {
  return format.type !== 'parquet' && format.compression === 'gzip';
}

export async function writerFor(
  format: WriteFormat,
  part: PartFile,
  classRegistry: ClassRegistry,
): Promise<PartWriter> {
  switch (format.type) {
    case 'text':
      return new (await import('../json/writer.js')).TextWriter(part);
    case 'jsonLines':
      return new (await import('../json/writer.js')).JsonLinesWriter(part);
    case 'csv':
      return new (await import('../csv/writer.js')).CsvWriter(part, format);
    case 'parquet':
      return new (await import('../parquet/writing/writer.js')).ParquetWriter(part, format);
    case 'object':
      return (await import('../objects/writer.js')).objectWriter(part, classRegistry);
  }
}

/** Copies a part whose columns were inferred, and gives the copy those of `format`, which include them. */
export async function repairPart(
  format: TableFormat,
  part: PartFile,
  original: InputFile,
  inference: Inference,
): Promise<PartReport> {
  return format.type === 'csv'
    ? (await import('../csv/repair.js')).repairCsv(part, format, original, inference)
    : (await import('../parquet/writing/repair.js')).repairParquet(part, format, original, inference);
}
