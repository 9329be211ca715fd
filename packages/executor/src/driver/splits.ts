import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import { InputFile } from '#formats/io/input-file.js';
import { isSplittableText } from '#formats/text/encoding.js';
import { type ListedFile, listInputFiles } from '#stores/local/input-files.js';
import { readFailure } from '#stores/local/io-errors.js';
import { LocalSource } from '#stores/local/local-files.js';

/** Hadoop's block size for local files, and so the largest split that Spark makes of one. */
const MAX_SPLIT_BYTES = 32 * 1024 * 1024;
/** Hadoop lets a file's last split be this much larger, to avoid a tiny one after it. */
const LAST_SPLIT_SLACK = 1.1;

interface SplitOptions {
  readonly format: ReadFormat;
  readonly minPartitions: number | undefined;
  readonly parallelism: number;
  readonly cwd: string;
  readonly operation: string;
}

/** Asked only of a file that is about to be cut, since it opens the file. */
type CanCut = (path: string) => boolean;

/** Cuts the files that `paths` name into partitions, each a list of splits. */
export function splitFiles(paths: readonly string[], options: SplitOptions): FileSplit[][] {
  const { format, minPartitions, parallelism, cwd, operation } = options;
  // An empty file has no lines, but it is a whole file, and a damaged Parquet or object file.
  const hasLines = 'maxLineBytes' in format;
  const files = listInputFiles(paths, cwd, operation, !hasLines);
  if (files.length === 0) return [];
  const totalBytes = files.reduce((sum, file) => sum + file.size, 0);
  const isWhole = format.type === 'wholeText' || format.type === 'binary';
  const canCut: CanCut = (path) => !isWhole && format.type !== 'jsonArray' && isSplittable(path, format, operation);
  if (minPartitions === undefined) return splitEvenly(files, totalBytes, parallelism, canCut);
  return isWhole
    ? packLikeSpark(files, totalBytes, minPartitions)
    : splitLikeSpark(files, totalBytes, minPartitions, canCut);
}

function isSplittable(path: string, format: ReadFormat, operation: string): boolean {
  let source: LocalSource | undefined;
  try {
    source = new LocalSource(path);
    const file = new InputFile(source);
    return 'encoding' in format ? isSplittableText(file, format.encoding) : file.codec === undefined;
  } catch (error) {
    throw readFailure(`${operation}()`, path, error);
  } finally {
    source?.close();
  }
}

function splitLikeSpark(
  files: readonly ListedFile[],
  totalBytes: number,
  least: number,
  canCut: CanCut,
): FileSplit[][] {
  const splitBytes = Math.max(1, Math.min(Math.floor(totalBytes / Math.max(1, least)), MAX_SPLIT_BYTES));
  const partitions: FileSplit[][] = [];
  for (const { path, size } of files) {
    let start = 0;
    for (; (size - start) / splitBytes > LAST_SPLIT_SLACK && (start > 0 || canCut(path)); start += splitBytes) {
      partitions.push([{ path, start, end: start + splitBytes }]);
    }
    partitions.push([{ path, start, end: Infinity }]);
  }
  return partitions;
}

function packLikeSpark(files: readonly ListedFile[], totalBytes: number, least: number): FileSplit[][] {
  const fullBytes = Math.max(1, Math.ceil(totalBytes / least));
  const partitions: FileSplit[][] = [];
  let bytes = fullBytes;
  for (const { path, size } of files) {
    if (bytes >= fullBytes) {
      partitions.push([]);
      bytes = 0;
    }
    partitions[partitions.length - 1].push({ path, start: 0, end: Infinity });
    bytes += size;
  }
  return partitions;
}

/** Lays the files end to end and cuts them into equal parts, so that no thread idles in a stage's last round. */
function splitEvenly(files: readonly ListedFile[], totalBytes: number, threads: number, canCut: CanCut): FileSplit[][] {
  const count = Math.max(1, Math.ceil(totalBytes / MAX_SPLIT_BYTES / threads)) * threads;
  const partitions = Array.from({ length: count }, (): FileSplit[] => []);
  const endOf = (index: number): number =>
    index === count - 1 ? Infinity : Math.ceil((totalBytes * (index + 1)) / count);

  let index = 0;
  let fileOffset = 0;
  let keptWhole = false;
  for (const { path, size } of files) {
    let start = 0;
    if (endOf(index) < fileOffset + size && !canCut(path)) {
      keptWhole = true;
      while (endOf(index) < fileOffset + size / 2) index++;
    } else {
      for (; endOf(index) < fileOffset + size; index++) {
        const end = Math.max(0, endOf(index) - fileOffset);
        // A split of no bytes at offset 0 would claim the first line a second time.
        if (end > start) partitions[index].push({ path, start, end });
        start = end;
      }
    }
    partitions[index].push({ path, start, end: Infinity });
    fileOffset += size;
  }
  return keptWhole ? partitions.filter((splits) => splits.length > 0) : partitions;
}
