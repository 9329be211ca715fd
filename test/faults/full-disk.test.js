import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failureOf, startEngine } from '../support/engine.js';
import { outputOf, run } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';
import { script } from '../support/scripts.js';

// A limit on the size of files makes writes fail part-way, as a full disk does.
test.skipIf(process.platform === 'win32').each([
  ['a shuffle', 'rows.repartition(2).count()', 'SPILL_FAILED'],
  ['a sort', 'rows.sortBy((row) => row).count()', 'SPILL_FAILED'],
  ['an aggregation', 'rows.keyBy((row) => row).foldByKey("", (a, b) => a + b).count()', 'SPILL_FAILED'],
  ['a cache', 'rows.cache().count()', 'SPILL_FAILED'],
  ['a result', 'rows.collect()', 'SPILL_FAILED'],
  ['parallelize', 'sc.parallelize(Array.from({ length: 50_000 }, (_, i) => text(i))).count()', 'SPILL_FAILED'],
  ['a checkpoint', 'rows.checkpoint().count()', 'CANNOT_WRITE'],
  ['a save', 'rows.saveAsTextFile("out/text")', 'CANNOT_WRITE'],
])('a full disk under %s is a clear error, and its space is given back', async (_, expression, code) => {
  const { dir, path, spillDir } = script(`
    const sc = createContext({ parallelism: 1, memoryLimit: 0, spillDir });
    sc.setCheckpointDir('out');
    fs.mkdirSync('out');
    const text = (i) => String(i).padEnd(100);
    const rows = sc.range(0, 50_000).map(text);
    const { code, message } = await (async () => ${expression})().catch((error) => error);
    const left = [spillDir, 'out'].flatMap((dir) => fs.readdirSync(dir, { recursive: true }));
    const next = await sc.range(0, 10).repartition(2).sum();
    console.log(JSON.stringify({ code, message, next, left: left.filter((name) => !/^kindling-spill[^/]*$/.test(name)) }));`);
  const limited = run('sh', ['-c', 'ulimit -f 1024; exec "$0" "$1"', process.execPath, path], { cwd: dir });
  const { message, ...outcome } = JSON.parse(await outputOf(limited));
  expect(outcome, message).toEqual({ code, next: 45, left: [] });
  expect(message).toContain(code === 'SPILL_FAILED' ? spillDir : join(dir, 'out'));
  expect(readdirSync(spillDir)).toEqual([]);
});

test('a spillDir that cannot be written matters only to a job that spills, and only until it is mended', async () => {
  const obstacle = join(scratchFolder({ file: '' }), 'file');
  const { sc } = startEngine({ memoryLimit: '2MB', spillDir: join(obstacle, 'spill') });
  expect(await sc.range(0, 10).repartition(2).sum()).toBe(45);
  const large = sc.range(0, 1_000_000).repartition(2);
  const error = await failureOf(large.count());
  expect(error.code).toBe('SPILL_FAILED');
  expect(error.message).toMatch(/spillDir.*memoryLimit/);
  rmSync(obstacle);
  expect(await large.count()).toBe(1_000_000);
});
