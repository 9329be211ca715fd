// A web server need not tell the versions of a file apart, so the driver compares what a job's tasks have downloaded.
import { KindlingError } from '#base/errors.js';
import type { JobTrace } from '#core/insight/trace.js';
import type { Download } from '#stores/common/store.js';
import type { Run } from './run.js';

const checksumsByJob = new WeakMap<JobTrace, Map<string, number>>();

/** Gives an error if another task of the job has got other bytes from the same URL. */
export function noteDownloads({ trace, operation }: Run, downloads: readonly Download[]): KindlingError | undefined {
  for (const { id, path, checksum } of downloads) {
    const checksums = checksumsByJob.get(trace) ?? new Map<string, number>();
    if ((checksums.get(id) ?? checksum) !== checksum) {
      const message = `${operation}() has read ${path} twice, and it has changed in between. Call cache() on the reader's RDD to read it once.`;
      return new KindlingError('BAD_INPUT', message);
    }
    checksumsByJob.set(trace, checksums.set(id, checksum));
  }
  return undefined;
}
