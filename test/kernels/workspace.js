import { ClassRegistry } from '../../dist/closures/src/unpacking/class-registry.js';
import { decodeBlock } from '../../dist/columns/src/encodings/decode.js';
import { orderOf } from '../../dist/core/src/keys/order.js';
import { RunWriter } from '../../dist/executor/src/kernels/runs.js';

/** What a task gives its kernels, with blocks kept in an array. */
export function workspaceOf(workBytes) {
  const classRegistry = ClassRegistry.forDriver();
  const stored = [];
  const store = {
    put: (bytes) => ({ file: 0, offset: stored.push(new Uint8Array(bytes)) - 1, length: bytes.length, checksum: 0 }),
    release() {},
  };
  return {
    classRegistry,
    workBytes,
    read: (block) => decodeBlock(stored[block.offset], classRegistry),
    scratch: () => store,
    copy: structuredClone,
  };
}

export const sortingOf = (ascending, compare) => ({
  operation: 'sortByKey',
  ascending,
  order: orderOf(compare, ascending),
  natural: compare === undefined,
});

/** Writes each list of pairs as one map task would. */
export function writeRuns(workspace, lists, sorting) {
  return lists.flatMap((pairs, task) => {
    const writer = new RunWriter(workspace, workspace.scratch(), sorting, { firstRun: task * 1000 });
    for (const [key, value] of pairs) writer.add(key, value);
    return writer.finish();
  });
}

/** Each batch is read at once, as it is valid only until the next. */
export const rowsOf = (batches) => Array.from(batches, ({ rows, from, to }) => rows.slice(from, to)).flat();
