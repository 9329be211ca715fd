// The list of all file formats. A format's code is loaded when it is first used.
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { ReadFormat, WriteFormat } from '#core/plan/file-formats.js';
import type { Ref } from '#core/plan/refs.js';
import type { PartReport, PartWriter, ReadHints, SplitReader, TableFormat, WrittenPart } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';

export async function readerFor(
  format: ReadFormat,
  hints: ReadHints,
  resolve: (ref: Ref) => unknown,
): Promise<SplitReader> {
  const { projection, ranges = [] } = hints;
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
      return (await import('../json/lines.js')).jsonLinesReader(format, hints);
    case 'jsonArray':
      return (await import('../json/array.js')).jsonArrayReader(format, hints);
    case 'csv':
      return (await import('../csv/reader.js')).csvReader(format, projection);
    case 'parquet':
      return (await import('../parquet/reader.js')).parquetReader(format, projection, ranges);
    case 'object':
      return (await import('../objects/reader.js')).objectReader(format.classes && resolve(format.classes));
  }
}

export async function writerFor(
  format: WriteFormat,
  classRegistry: ClassRegistry,
): Promise<(part: PartFile) => PartWriter> {
  switch (format.type) {
    case 'text':
    case 'jsonLines': {
      const { JsonLinesWriter, TextWriter } = await import('../json/writer.js');
      return (part) => (format.type === 'text' ? new TextWriter(part) : new JsonLinesWriter(part));
    }
    case 'csv': {
      const { CsvWriter } = await import('../csv/writer.js');
      return (part) => new CsvWriter(part, format);
    }
    case 'parquet': {
      const { ParquetWriter } = await import('../parquet/writing/writer.js');
      return (part) => new ParquetWriter(part, format);
    }
    case 'object': {
      const { objectWriter } = await import('../objects/writer.js');
      return (part) => objectWriter(part, classRegistry);
    }
  }
}

/** Copies a part whose columns were inferred, and gives the copy those of `format`, which include them. */
export async function repairPart(format: TableFormat, part: PartFile, original: WrittenPart): Promise<PartReport> {
  if (format.type === 'csv')
    return (await import('../csv/repair.js')).repairCsv(part, format, original.file, original.report.inference!);
  await joinParts(format, part, [original]);
  return {};
}

/** Makes one file of several. Those of CSV must have the same columns, and no header but the first. */
export async function joinParts(format: WriteFormat, part: PartFile, originals: Iterable<WrittenPart>): Promise<void> {
  if (format.type === 'parquet') (await import('../parquet/writing/joining.js')).joinParquet(part, format, originals);
  else if (format.type === 'object') (await import('../objects/joining.js')).joinObjects(part, originals);
  else for (const { file } of originals) for (const bytes of file.chunks(0, Infinity)) part.writeBytes(bytes);
}
