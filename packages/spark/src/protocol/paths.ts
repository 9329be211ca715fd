import type { Work } from '#executor/protocol/messages.js';

/** The files and URLs that a task reads, and the folder that it writes in. */
export function pathsOf(work: Work): string[] {
  if (work.kind !== 'compute') return [];
  const read = work.nodes.flatMap(({ op }) => {
    if (op.kind === 'files') return op.splits.map((split) => split.spool ?? split.path);
    return op.kind === 'stored' && op.file !== undefined ? [op.file.path] : [];
  });
  return 'staging' in work.output ? [...read, work.output.staging.path] : read;
}
