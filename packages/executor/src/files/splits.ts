import type { FileSplit } from '#core/plan/ops.js';
import { type InputFile, listInputFiles } from './input-files.js';

/** Hadoop's block size for local files, and so the largest split that Spark makes of one. */
const MAX_SPLIT_BYTES = 32 * 1024 * 1024;
/** Hadoop lets a file's last split be this much larger, to avoid a tiny one after it. */
const LAST_SPLIT_SLACK = 1.1;

/** Cuts the files that `paths` name into partitions, each a list of splits. Files without content give none. */
export function splitFiles(
  paths: readonly string[],
  options: { minPartitions: number | undefined; parallelism: number; cwd: string; operation: string },
): FileSplit[][] {
  const files = listInputFiles(paths, options.cwd, options.operation);
  if (files.length === 0) return [];
  const totalBytes = files.reduce((sum, file) => sum + file.size, 0);
  return options.minPartitions === undefined
    ? splitEvenly(files, totalBytes, options.parallelism)
    : splitLikeSpark(files, totalBytes, options.minPartitions);
}

function splitLikeSpark(files: readonly InputFile[], totalBytes: number, minPartitions: number): FileSplit[][] {
  const splitBytes = Math.max(1, Math.min(Math.floor(totalBytes / Math.max(1, minPartitions)), MAX_SPLIT_BYTES));
  const partitions: FileSplit[][] = [];
  for (const { path, size } of files) {
    let start = 0;
    for (; (size - start) / splitBytes > LAST_SPLIT_SLACK; start += splitBytes) {
      partitions.push([{ path, start, end: start + splitBytes }]);
    }
    partitions.push([{ path, start, end: Infinity }]);
  }
  return partitions;
}

/** Lays the files end to end and cuts them into equal parts, so that no thread idles in a stage's last round. */
function splitEvenly(files: readonly InputFile[], totalBytes: number, parallelism: number): FileSplit[][] {
  const count = Math.max(1, Math.ceil(totalBytes / MAX_SPLIT_BYTES / parallelism)) * parallelism;
  const partitions = Array.from({ length: count }, (): FileSplit[] => []);
  const endOf = (index: number): number =>
    index === count - 1 ? Infinity : Math.ceil((totalBytes * (index + 1)) / count);

  let index = 0;
  let fileOffset = 0;
  for (const { path, size } of files) {
    let start = 0;
    for (; endOf(index) < fileOffset + size; index++) {
      const end = endOf(index) - fileOffset;
      // A split of no bytes at offset 0 would claim the first line a second time.
      if (end > start) partitions[index]!.push({ path, start, end });
      start = end;
    }
    partitions[index]!.push({ path, start, end: Infinity });
    fileOffset += size;
  }
  return partitions;
}
