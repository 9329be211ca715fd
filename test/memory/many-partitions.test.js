import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HashPartitioner, hashCode } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { ALL_SLOTS, blockListsOf, shuffleSink, slotAt } from '../../dist/executor/src/blocks/block-index.js';
import { BlockReader } from '../../dist/executor/src/blocks/reader.js';
import { BlockStore } from '../../dist/executor/src/blocks/store.js';
import { BlockManager } from '../../dist/executor/src/driver/block-manager.js';
import { failureOf, firstDifference, flipByte, numbers, startEngine } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const PARTITIONS = 1030;
const ROWS = 6000;
const keyOf = (i) => (i * 7919) % 2003;

class Point {
  constructor(x) {
    this.x = x;
  }
}

/** Some values can be copied column by column, and some only row by row. */
const payloadOf = (i) => (i < ROWS / 2 ? new Point(i) : i % 2 ? `${i}` : new Set([i]));
const pairs = numbers(ROWS, (i) => [keyOf(i), payloadOf(i)]);
const sorted = pairs.toSorted(([a], [b]) => a - b);
const placed = (rows) => numbers(PARTITIONS, (p) => rows.filter(([key]) => hashCode(key) % PARTITIONS === p));

function start(memoryLimit) {
  const engine = startEngine({ inline: true, memoryLimit });
  const stages = [];
  engine.sc.on('stageStart', ({ kind }) => stages.push(kind));
  return { ...engine, stages, source: engine.sc.parallelize(pairs, 3) };
}

describe('a shuffle into over a thousand partitions is regrouped, and', () => {
  test('places pairs in source order', async () => {
    const { source, stages } = start('64MB');
    expect(await source.partitionBy(PARTITIONS).glom().collect()).toStrictEqual(placed(pairs));
    expect(stages).toContain('regroup');
  });

  test('sorts within partitions', async () => {
    const rdd = start(0).source.repartitionAndSortWithinPartitions(new HashPartitioner(PARTITIONS));
    expect(await rdd.glom().collect()).toStrictEqual(placed(sorted));
  });

  test('sorts stably, with each key where the partitioner says', async () => {
    const rdd = start('64MB').source.sortByKey(true, PARTITIONS);
    const partitions = await rdd.glom().collect();
    expect(partitions.flat()).toStrictEqual(sorted);
    expect(partitions.flatMap((rows, p) => rows.filter(([key]) => rdd.partitioner.getPartition(key) !== p))).toEqual(
      [],
    );
  });

  test('deals out rows that are not pairs', async () => {
    const partitions = await start('64MB').sc.range(0, ROWS, 1, 1).repartition(PARTITIONS).glom().collect();
    expect(partitions).toEqual(numbers(PARTITIONS, (p) => numbers(ROWS).filter((i) => i % PARTITIONS === p)));
  });

  test('is computed again when its files are lost, while it is regrouped or afterwards', async () => {
    const { sc, folder, files } = startEngine({ inline: true, memoryLimit: 0 });
    const lost = join(scratchFolder(), 'lost');
    const seen = sc.accumulator(0);
    const rdd = sc
      .range(0, ROWS, 1, 3)
      .keyBy((i) => {
        seen.add(1);
        if (i === ROWS - 1 && !existsSync(lost)) {
          for (const name of readdirSync(folder)) rmSync(join(folder, name));
          writeFileSync(lost, '');
        }
        return keyOf(i);
      })
      .partitionBy(PARTITIONS)
      .coalesce(1);
    const expected = placed(numbers(ROWS, (i) => [keyOf(i), i])).flat();
    expect(firstDifference(await rdd.collect(), expected)).toBeUndefined();
    for (const file of files()) rmSync(file);
    expect(firstDifference(await rdd.collect(), expected)).toBeUndefined();
    expect(seen.value).toBe(ROWS);
  });

  test('ends with a clear error if its files keep getting lost', async () => {
    const { sc, folder } = startEngine({ inline: true, memoryLimit: 0 });
    const rdd = sc.range(0, 2, 1, 2).keyBy((i) => {
      if (i === 1) for (const name of readdirSync(folder)) rmSync(join(folder, name));
      return i;
    });
    expect(await failureOf(rdd.partitionBy(PARTITIONS).count())).toMatchObject({ code: 'DATA_LOST' });
  });
});

describe('an index', () => {
  function indexOf(batches) {
    const { storage } = new BlockManager({ blockBytes: 0, workBytes: 0 }, scratchFolder());
    const store = new BlockStore(storage, 1);
    const sink = shuffleSink(store, 5, 1);
    const held = [];
    let most = 0;
    for (const batch of batches) {
      sink.offerHandles(held);
      most = Math.max(most, held.push(...batch));
    }
    const { blocks } = sink.finish(held);
    const read = (slots) => {
      const reader = new BlockReader(storage);
      try {
        return [...blockListsOf(reader, { blocks, slots })].flat();
      } finally {
        reader.close();
      }
    };
    return { read, most, path: storage.pathOf(store.seal().file) };
  }
  const handle = (partition, offset) => ({
    partition,
    group: 0,
    from: 0,
    to: 1,
    file: 7,
    offset,
    length: 8,
    checksum: 1,
  });

  test('of a long task is written in pieces, and keeps the order of each partition', () => {
    const { read, most } = indexOf(numbers(40, (batch) => numbers(1000, (i) => handle(i % 5, batch * 1000 + i))));
    expect(most).toBeLessThan(10_000);
    const offsets = read(slotAt(3)).map(({ offset }) => offset);
    expect(offsets).toEqual(numbers(8000, (i) => 5 * i + 3));
  });

  test('notices a change to any of its bytes', () => {
    const { read, path } = indexOf([[handle(1, 0), handle(3, 8)]]);
    expect(read(ALL_SLOTS)).toHaveLength(2);
    for (let position = 0; position < statSync(path).size; position++) {
      flipByte(path, position);
      expect(() => read(ALL_SLOTS)).toThrow(/is damaged/);
      flipByte(path, position);
    }
    writeFileSync(path, Buffer.alloc(statSync(path).size));
    expect(() => read(slotAt(1))).toThrow(/is damaged/);
  });
});
