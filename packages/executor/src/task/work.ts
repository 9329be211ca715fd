// Does each kind of work, and leaves its result where the task was asked to.

import type { Batch } from '#columns/batches/column.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, toTable } from '#columns/blocks/block.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import { isKnown } from '#columns/encodings/stored-size.js';
import type { RowSink } from '#compiler/loops/sink.js';
import { CheckpointWriter } from '../blocks/checkpoint-file.js';
import type { BlockStore } from '../blocks/store.js';
import type { Output, TaskResult, Work } from '../protocol/messages.js';
import { workOnBlocks } from './block-work.js';
import { writeShuffle } from './map-side.js';
import { Pipeline } from './pipeline.js';
import { SinkSet } from './sink-set.js';
import type { TaskAttempt } from './task-attempt.js';
import { writePart } from './write-part.js';

/** `store` takes the blocks that outlive the attempt. */
export async function doWork(attempt: TaskAttempt, work: Work, store: BlockStore): Promise<TaskResult> {
  if (work.kind !== 'compute') return workOnBlocks(attempt, work, store);
  const { nodes, output, programs } = work;
  const compiler = programs && (await import('./task-compiler.js')).TaskCompiler.of(attempt, nodes, programs);
  const stopsEarly = output.kind === 'blocks' && output.limit < Infinity;
  return compute(new Pipeline(attempt, nodes, stopsEarly, compiler), output, store);
}

class RowCounter implements RowSink {
  readonly kind = 'rows';
  rows = 0;

  add(): boolean {
    this.rows++;
    return false;
  }

  addPair(): boolean {
    return this.add();
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    // Making a row of any other column may throw.
    if (!isKnown(rows)) return false;
    this.rows += to - from;
    return true;
  }
}

async function compute(pipeline: Pipeline, output: Output, store: BlockStore): Promise<TaskResult> {
  const { attempt } = pipeline;
  const writeRows = async (sink: BlockSink, limit?: number): Promise<Block[]> => {
    const writer = new RowWriter(attempt.classRegistry, sink, limit);
    await pipeline.drain(0, writer);
    return writer.finish();
  };
  switch (output.kind) {
    case 'count': {
      const counter = new RowCounter();
      await pipeline.drain(0, counter);
      return { rows: counter.rows };
    }
    case 'blocks':
      return { blocks: toTable(await writeRows(store, output.limit)) };
    case 'shuffle':
      return writeShuffle(pipeline, output, store);
    case 'part':
      return writePart(attempt, output, (sink) => pipeline.drain(0, sink));
    case 'objectFile': {
      const sinks = new SinkSet(attempt, output.staging);
      const sink = sinks.create(output.place);
      const file = new CheckpointWriter(sink);
      const blocks = await writeRows(file);
      file.end(attempt.classRegistry);
      sink.close();
      return { blocks: toTable(blocks), staged: (await sinks.staged())[0] };
    }
  }
}
