import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { Point, rows } from './fixtures/object-rows.js';
import { failure, fileOf, newFolder } from './support.js';

const context = useContext({ parallelism: 2 });
const classes = [Point];
/** Never write it again: it stands for the files that users already have. */
const VERSION_1 = new URL('./fixtures/version-1.objects', import.meta.url);

test('a file of version 1 opens', async () => {
  expect(await context().objectFile(VERSION_1, { classes }).collect()).toStrictEqual(rows);
});

test.each(['none', 'gzip'])('rows come back exactly (%s), and instances with their methods', async (compression) => {
  const out = newFolder();
  await context().parallelize(rows, 3).saveAsObjectFile(out, { compression });
  const read = context().objectFile(out, { classes });
  expect(await read.collect()).toStrictEqual(rows);
  expect(await read.flatMap((row) => (row instanceof Point ? [row.length()] : [])).collect()).toEqual([5]);
});

test.each(['none', 'gzip'])('many blocks give the same rows at every split size (%s)', async (compression) => {
  const out = newFolder();
  await context()
    .range(0, 150_000, 1, 1)
    .map((n) => [n, n / 2])
    .saveAsObjectFile(out, { compression });
  for (const parts of [1, 3, 17]) {
    const inPlace = context()
      .objectFile(out, parts)
      .zipWithIndex()
      .filter(([[n, half], i]) => n === i && half === i / 2);
    expect(await inPlace.count()).toBe(150_000);
  }
});

test('a class that is lacking is named, and may be given under its old name', async () => {
  await expect(context().objectFile(VERSION_1).collect()).rejects.toMatchObject(
    failure('BAD_INPUT', /classes: \[Point\]/),
  );
  class Renamed {}
  const read = await context()
    .objectFile(VERSION_1, { classes: { Point: Renamed } })
    .collect();
  expect(read.filter((row) => row instanceof Renamed)).toEqual([{ x: 3, y: 4 }]);
});

test('a checkpoint is a folder of object files', async () => {
  context().setCheckpointDir(scratchFolder());
  const kept = context().parallelize(rows, 3).checkpoint();
  await kept.count();
  expect(await context().objectFile(kept.getCheckpointFile(), { classes }).collect()).toStrictEqual(rows);
});

test('a change to any byte, or a cut anywhere, is an error', async () => {
  const out = newFolder();
  await context().parallelize(['a', 1], 1).saveAsObjectFile(out);
  const bytes = readFileSync(join(out, 'part-00000'));
  const path = fileOf('');
  for (let at = 0; at < bytes.length; at++) {
    for (const broken of [bytes.subarray(0, at), bytes.map((byte, i) => (i === at ? byte ^ 0x43 : byte))]) {
      writeFileSync(path, broken);
      await expect(context().objectFile(path).collect(), `at ${at}`).rejects.toMatchObject(
        failure('BAD_INPUT', /object file/),
      );
    }
  }
});
