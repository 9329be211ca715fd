// A sink that is given whole batches must write the very bytes that it writes when it is given rows.
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PairColumn, RangeColumn, RepeatedColumn } from '../../dist/columns/src/batches/column.js';
import { RecordColumn, TupleColumn } from '../../dist/columns/src/batches/nested.js';
import { RowWriter } from '../../dist/columns/src/blocks/row-writer.js';
import { concatenate } from '../../dist/columns/src/encodings/concatenation.js';
import { feed, Loop } from '../../dist/compiler/src/loops/loop.js';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { KeySample } from '../../dist/executor/src/kernels/bounds.js';
import { mergeRuns } from '../../dist/executor/src/kernels/merge.js';
import { RunWriter } from '../../dist/executor/src/kernels/runs.js';
import { PairScatter, RowScatter } from '../../dist/executor/src/kernels/scatter.js';
import { batchesIn } from '../../dist/executor/src/kernels/workspace.js';
import { exactText } from '../properties/arbitraries.js';
import { randomBatches, randomColumn, randomOf } from './random-columns.js';
import { rowsOf, sortingOf, workspaceOf } from './workspace.js';

const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.integer())), (seed) => check(randomOf(seed))),
    { seed: 1, numRuns },
  );

function write(open, workBytes, fill) {
  const workspace = workspaceOf(workBytes);
  const checksums = [];
  const put = (bytes) => checksums.push(crc32(bytes)) && workspace.scratch().put(bytes);
  const sink = open(workspace, { put });
  fill(sink);
  return { workspace, checksums, blocks: sink.finish() };
}

/** Writes the batches both ways, and gives what came of the whole ones. */
function expectSameBlocks(open, batches, workBytes = 0) {
  const whole = write(open, workBytes, (sink) => feed(batches, sink));
  const single = write(open, workBytes, (sink) => {
    for (const { rows, from, to } of batches) {
      for (let row = from; row < to; row++) {
        const value = rows.at(row);
        if (sink.kind === 'rows') sink.add(value);
        else sink.add(value[0], rows.keys === rows.values ? value[0] : value[1]);
      }
    }
  });
  expect([whole.blocks, whole.checksums]).toEqual([single.blocks, single.checksums]);
  return whole;
}

/** Batches of one layout, and sometimes of a second one after it. */
const someBatches = (random, rows, make) =>
  Array.from({ length: random.pick([1, 1, 2]) }, () => randomBatches(random, make(rows), rows)).flat();

const rowWriter = ({ classRegistry }, store) => new RowWriter(classRegistry, store);

test('rows go into blocks, and come back from any stretches of them', () => {
  forSeeds(120, (random) => {
    const longest = random.pick([20, 20, 20, 20_000]);
    const batches = someBatches(random, 60, (rows) => randomColumn(random, rows, { longest }));
    const { workspace, blocks } = expectSameBlocks(rowWriter, batches);
    const stretches = blocks.flatMap((block) => randomBatches(random, workspace.read(block), block.to));
    const expected = rowsOf(batches);
    expect(exactText(concatenate(stretches).slice(0, expected.length))).toBe(exactText(expected));
  });
});

test('rows are dealt', () => {
  const open = (workspace, store, dealt = { rows: 0 }) =>
    new RowScatter(workspace, store, { partitions: 3, bucketing: { usedBits: 0, bits: 0 } }, () => dealt.rows++ % 3);
  forSeeds(
    30,
    (random) =>
      void expectSameBlocks(
        open,
        someBatches(random, 60, (rows) => randomColumn(random, rows)),
      ),
  );
});

const pairsFor = (random, options) => (rows) =>
  new PairColumn(
    randomColumn(random, rows, { ...options, sortable: true, depth: 2 }),
    randomColumn(random, rows, { ...options, depth: 2 }),
  );

const placeInThree = (key) => Math.abs(tableHash(key)) % 3;

test('pairs are scattered', () => {
  forSeeds(100, (random) => {
    const routing = {
      partitions: random.pick([3, 3, 4]),
      place: random.pick([undefined, undefined, placeInThree]),
      bucketing: { usedBits: random.pick([0, 6]), bits: random.pick([0, 2]) },
    };
    expectSameBlocks(
      (workspace, store) => new PairScatter(workspace, store, routing),
      someBatches(random, 60, pairsFor(random)),
    );
  });
});

test.each([
  ['many', 70_000, new RangeColumn(0, 1)],
  ['wide', 100, new RepeatedColumn('x'.repeat(100_000))],
])('%s rows fill a buffer in the middle of a batch', (_, length, values) => {
  const batches = randomBatches(randomOf(1), new PairColumn(new RangeColumn(0, 1), values), length);
  const scatter = (workspace, store) =>
    new PairScatter(workspace, store, { partitions: 1, bucketing: { usedBits: 0, bits: 0 } });
  for (const open of [rowWriter, scatter]) expect(expectSameBlocks(open, batches).blocks.length).toBeGreaterThan(1);
});

test('pairs are sampled, sorted and merged', () => {
  forSeeds(100, (random) => {
    const sorting = sortingOf(random.pick([true, false]));
    const batches = randomBatches(random, pairsFor(random, { longest: 300 })(150), 150);
    const samples = [];
    const open = (workspace, store) => {
      samples.push(new KeySample(workspace, 0, 1000, 2));
      return new RunWriter(workspace, store, sorting, { firstRun: 0, sample: samples.at(-1) });
    };
    const { workspace, blocks } = expectSameBlocks(open, batches, random.pick([2000, 8000]));
    expect(exactText(samples[0].weightedKeys())).toBe(exactText(samples[1].weightedKeys()));
    const sorted = rowsOf(batches).sort(([a], [b]) => sorting.order(a, b));
    expect(exactText(rowsOf(mergeRuns(workspace, blocks, sorting)))).toBe(exactText(sorted));
  });
});

test('runs are placed, and rows that are their own keys are stored once', () => {
  const sorting = sortingOf(true, (a, b) => exactText(a).length - exactText(b).length);
  const options = { firstRun: 0, place: (key) => exactText(key).length % 2 };
  forSeeds(30, (random) => {
    const batches = someBatches(random, 50, (rows) => {
      const keys = randomColumn(random, rows, { depth: 1 });
      return new PairColumn(keys, random.pick([keys, keys, new RangeColumn(0, 1)]));
    });
    expectSameBlocks((workspace, store) => new RunWriter(workspace, store, sorting, options), batches, 2000);
  });
});

test('numbers from a loop follow rows that are their own keys', () => {
  const numbers = new RangeColumn(0, 1);
  const objects = new TupleColumn([numbers]);
  const batches = [objects, numbers].map((keys) => ({
    rows: new PairColumn(keys, keys === objects ? keys : new RangeColumn(1, 1)),
    from: 0,
    to: 20,
  }));
  expectSameBlocks(
    (workspace, store) =>
      new RunWriter(
        workspace,
        store,
        sortingOf(true, () => 0),
        { firstRun: 0 },
      ),
    batches,
    1e6,
  );
});

test('rows that are too deep, or of too many shapes, for columns of their own', () => {
  const numbers = new RangeColumn(0, 1);
  const shapes = Array.from({ length: 40 }, (_, i) => new RecordColumn([`field${i}`], [numbers]));
  const deep = Array.from({ length: 14 }).reduce((inner) => new TupleColumn([inner]), numbers);
  for (const columns of [shapes, [new TupleColumn(shapes)], [deep]])
    expectSameBlocks(
      rowWriter,
      columns.map((rows) => ({ rows, from: 0, to: 20 })),
    );
});

test.each([30, 40])('a writer says so when it has its limit of %i rows', (limit) => {
  const { blocks } = write(
    ({ classRegistry }, store) => new RowWriter(classRegistry, store, limit),
    0,
    (writer) => {
      const push = () => new Loop([], writer).push({ rows: new RangeColumn(0, 1), from: 0, to: 20 });
      expect([push(), push()]).toEqual([false, true]);
    },
  );
  expect(blocks.map(({ to }) => to)).toEqual([limit]);
});

test.each([
  ['BigIntColumn', [1n, -(2n ** 53n) + 1n]],
  ['InterleavedColumn', [1n, 2n ** 53n]],
  ['BooleanColumn', [true, false]],
  ['RepeatedColumn', [null, null]],
  ['NullableColumn', [null, { a: 'b' }, undefined]],
  ['NullableColumn', [true, null]],
  ['PackedColumn', [1n], true],
])('a block gives a %s for %o', (name, rows, isFile = false) => {
  const open = ({ classRegistry }, store) => new RowWriter(classRegistry, { ...store, isFile });
  const { workspace, blocks } = write(open, 0, (writer) => rows.map((row) => writer.add(row)));
  expect([workspace.read(blocks[0]).constructor.name, rowsOf(batchesIn(workspace, blocks))]).toEqual([name, rows]);
});
