// Cuts files into partitions, each a list of splits.
import type { ReadFormat, ReadRequest } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import { InputFile } from '#formats/io/input-file.js';
import { isSplittableText } from '#formats/text/encoding.js';
import { storeOf, withSource } from '#stores/catalog/stores.js';
import { readFailure } from '#stores/common/io-errors.js';

/** Hadoop's block size for local files, and so the largest split that Spark makes of one. */
const MAX_SPLIT_BYTES = 32 * 1024 * 1024;
/** A split of a file on a server starts with a round trip, and CSV may have to look far back from there. */
const MAX_REMOTE_SPLIT_BYTES = 128 * 1024 * 1024;
/** Hadoop lets a file's last split be this much larger, to avoid a tiny one after it. */
const LAST_SPLIT_SLACK = 1.1;

type WholeFile = Omit<FileSplit, 'start' | 'end'>;

export interface SizedFile {
  /** What all its splits have in common. */
  readonly split: WholeFile;
  readonly size: number;
  readonly mayBeOpened: boolean;
}

/** Asked only of a file that is about to be cut, since it may open the file. */
type CanCut = (file: SizedFile) => boolean;

const isWhole = ({ type }: ReadFormat): boolean => type === 'wholeText' || type === 'binary';
const isEverCut = (format: ReadFormat): boolean => !isWhole(format) && format.type !== 'jsonArray';

export function splitFiles(files: readonly SizedFile[], request: ReadRequest, parallelism: number): FileSplit[][] {
  const { format, minPartitions } = request;
  if (files.length === 0) return [];
  const totalBytes = files.reduce((sum, file) => sum + file.size, 0);
  const canCut: CanCut = (file) => isEverCut(format) && isSplittable(file, request);
  if (minPartitions === undefined) return splitEvenly(files, totalBytes, parallelism, canCut);
  return isWhole(format)
    ? packLikeSpark(files, totalBytes, minPartitions)
    : splitLikeSpark(files, totalBytes, minPartitions, canCut);
}

/** The number of partitions for a path whose size is not known. */
export const countWithoutSize = ({ format, minPartitions }: ReadRequest, parallelism: number): number =>
  isEverCut(format) ? Math.max(1, minPartitions ?? parallelism) : 1;

/** Joins neighbours, or adds empty partitions at the end, so that there are `count`. */
export function fitInto(partitions: readonly FileSplit[][], count: number): FileSplit[][] {
  const share = Math.max(1, partitions.length / count);
  return Array.from({ length: count }, (_, i) =>
    partitions.slice(Math.round(i * share), Math.round((i + 1) * share)).flat(),
  );
}

/** Gives the same number of partitions whatever the file's size, and also while that is not known. */
export function splitInto(file: WholeFile, request: ReadRequest, parallelism: number): FileSplit[][] {
  const { format } = request;
  const count = countWithoutSize(request, parallelism);
  const bytes = Math.max(1, Math.ceil((file.state?.size ?? 0) / count));
  if (file.state?.size === 0 && 'maxLineBytes' in format) return Array.from({ length: count }, () => []);
  return Array.from({ length: count }, (_, i) => [
    { ...file, start: i * bytes, end: i === count - 1 ? Infinity : (i + 1) * bytes },
  ]);
}

/** A wrong yes costs only time: a reader gives all rows of a file that it cannot split to the first split. */
function isSplittable({ split, mayBeOpened }: SizedFile, { format, operation }: ReadRequest): boolean {
  const { isRemote } = storeOf(split.path);
  // A split finds its blocks in an object file by hopping from the first, which would take a request for each.
  if (split.access?.isWhole || (isRemote && format.type === 'object')) return false;
  if (!mayBeOpened || isRemote) return !/\.(gz|zst)$/i.test(split.path);
  try {
    return withSource(split, (source) => {
      const file = new InputFile(source);
      return 'encoding' in format ? isSplittableText(file, format.encoding) : file.codec === undefined;
    });
  } catch (error) {
    throw readFailure(`${operation}()`, split.path, error);
  }
}

function splitLikeSpark(files: readonly SizedFile[], totalBytes: number, least: number, canCut: CanCut): FileSplit[][] {
  const splitBytes = Math.max(1, Math.min(Math.floor(totalBytes / Math.max(1, least)), MAX_SPLIT_BYTES));
  const partitions: FileSplit[][] = [];
  for (const file of files) {
    const { split, size } = file;
    let start = 0;
    for (; (size - start) / splitBytes > LAST_SPLIT_SLACK && (start > 0 || canCut(file)); start += splitBytes) {
      partitions.push([{ ...split, start, end: start + splitBytes }]);
    }
    partitions.push([{ ...split, start, end: Infinity }]);
  }
  return partitions;
}

function packLikeSpark(files: readonly SizedFile[], totalBytes: number, least: number): FileSplit[][] {
  const fullBytes = Math.max(1, Math.ceil(totalBytes / least));
  const partitions: FileSplit[][] = [];
  let bytes = fullBytes;
  for (const { split, size } of files) {
    if (bytes >= fullBytes) {
      partitions.push([]);
      bytes = 0;
    }
    partitions[partitions.length - 1].push({ ...split, start: 0, end: Infinity });
    bytes += size;
  }
  return partitions;
}

/** Lays the files end to end and cuts them into equal parts, so that no thread idles in a stage's last round. */
function splitEvenly(files: readonly SizedFile[], totalBytes: number, threads: number, canCut: CanCut): FileSplit[][] {
  const mostBytes = storeOf(files[0].split.path).isRemote ? MAX_REMOTE_SPLIT_BYTES : MAX_SPLIT_BYTES;
  const count = Math.max(1, Math.ceil(totalBytes / mostBytes / threads)) * threads;
  const partitions = Array.from({ length: count }, (): FileSplit[] => []);
  const endOf = (index: number): number =>
    index === count - 1 ? Infinity : Math.ceil((totalBytes * (index + 1)) / count);

  let index = 0;
  let fileOffset = 0;
  let keptWhole = false;
  for (const file of files) {
    const { split, size } = file;
    let start = 0;
    if (endOf(index) < fileOffset + size && !canCut(file)) {
      keptWhole = true;
      while (endOf(index) < fileOffset + size / 2) index++;
    } else {
      for (; endOf(index) < fileOffset + size; index++) {
        const end = Math.max(0, endOf(index) - fileOffset);
        // A split of no bytes at offset 0 would claim the first line a second time.
        if (end > start) partitions[index].push({ ...split, start, end });
        start = end;
      }
    }
    partitions[index].push({ ...split, start, end: Infinity });
    fileOffset += size;
  }
  return keptWhole ? partitions.filter((splits) => splits.length > 0) : partitions;
}
