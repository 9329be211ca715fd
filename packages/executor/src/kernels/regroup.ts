// The second step of a shuffle into very many partitions. Its map tasks have written for groups of partitions, which
// keeps their blocks large. Here the rows of one group go on to their own partitions.

import type { Batch, Column, PairColumn } from '#columns/batches/column.js';
import type { Int32Column } from '#columns/batches/numbers.js';
import type { Block, BlockSink } from '#columns/blocks/block.js';
import { PairBuffer, RowBuffer, type RowSource } from '#columns/encodings/buffers.js';
import { NO_BUCKETS, Scatter } from './scatter.js';
import { batchesIn, type Workspace } from './workspace.js';

class LabelledScatter<Buffer extends RowSource> extends Scatter<Buffer> {
  /** The batch pairs each row's partition with the row. `addRow` is for rows that cannot go column by column. */
  addAll({ rows: labelled, from, to }: Batch, addRow: (buffer: Buffer, rows: Column, row: number) => void): void {
    const { keys, values: rows } = labelled as PairColumn;
    const partitions = (keys as Int32Column).values;
    if (this.trySendTo({ rows, from, to }, partitions)) return;
    for (let row = from; row < to; row++) {
      addRow(this.buffer, rows, row);
      this.send(partitions[row]);
    }
  }
}

export interface Group {
  readonly firstPartition: number;
  readonly partitions: number;
  readonly holdsPairs: boolean;
}

/** Gives the handles that the sink has not taken. Each partition's rows stay in source order. */
export function regroup(workspace: Workspace, blocks: Iterable<Block>, sink: BlockSink, group: Group): Block[] {
  const scatterWith = <Buffer extends RowSource>(
    buffer: Buffer,
    addRow: (buffer: Buffer, rows: Column, row: number) => void,
  ): Block[] => {
    const scatter = new LabelledScatter(workspace, buffer, sink, { ...group, bucketing: NO_BUCKETS });
    for (const batch of batchesIn(workspace, blocks)) scatter.addAll(batch, addRow);
    return scatter.finish();
  };
  if (!group.holdsPairs)
    return scatterWith(new RowBuffer(workspace.classRegistry), (buffer, rows, row) => buffer.column.add(rows.at(row)));
  return scatterWith(new PairBuffer(workspace.classRegistry), (buffer, rows, row) => {
    const { keys, values } = rows as PairColumn;
    buffer.add(keys.at(row), values.at(row));
  });
}
