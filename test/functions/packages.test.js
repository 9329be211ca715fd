import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import path, { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import dayjs from 'dayjs';
import * as kindling from 'kindling-rdd';
import _ from 'lodash';
import chunk from 'lodash/chunk.js';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { scratchFolder } from '../support/scratch.js';
import { useTasks } from './in-task.js';

const { context, run } = useTasks();

test("Node's modules", async () => {
  const { env } = process;
  const { log } = console;
  const result = await run(() => [
    path.sep,
    join('a'),
    fs.existsSync('.'),
    createHash('md5').digest('hex'),
    env.PATH,
    typeof log,
  ]);
  expect(result).toEqual([path.sep, 'a', true, createHash('md5').digest('hex'), process.env.PATH, 'function']);
});

test('a promisified function', async () => {
  const compress = promisify(gzip);
  const [packed] = await context()
    .parallelize(['text'])
    .mapAsync((text) => compress(text))
    .collect();
  expect(gunzipSync(packed).toString()).toBe('text');
});

test("Kindling's own exports", async () => {
  const whole = kindling;
  expect(await run(() => [kindling.hashCode('a'), whole.taskContext().partitionId])).toEqual([97, 0]);
  expect(await run(() => new kindling.KindlingError('INTERNAL', 'x'))).toBeInstanceOf(kindling.KindlingError);
});

test("a package's exports, and the functions that it makes", async () => {
  const square = _.memoize((x) => x * x);
  square(2);
  const add = _.curry((a, b) => a + b);
  expect(await run((list) => [_.chunk(list, 2), chunk(list, 3)], [1, 2, 3])).toEqual([[[1, 2], [3]], [[1, 2, 3]]]);
  expect(await run((x) => [square(x), square.cache.size, add(x)(1)], 3)).toEqual([9, 2, 4]);
  expect(
    await run(
      _.once((x) => x + 1),
      1,
    ),
  ).toBe(2);
});

test.each([seedrandom, seedrandom.alea, seedrandom.xor4096])('a random generator with its state (%#)', async (make) => {
  const random = make('seed');
  random();
  expect(await run(() => [random(), random.int32()])).toEqual([random(), random.int32()]);
});

test("an instance of a package's class, captured and as a row", async () => {
  const start = dayjs('2020-02-28');
  const later = await run((days) => start.add(days, 'day'), 2);
  expect(later).toBeInstanceOf(dayjs);
  expect(later.format('YYYY-MM-DD')).toBe('2020-03-01');
});

test('a schema, with its messages', async () => {
  const schema = z.object({
    name: z.string().min(2),
    age: z.coerce
      .number()
      .refine((n) => n > 0)
      .optional(),
  });
  const check = (row) => schema.safeParse(row).error?.issues.map((issue) => issue.message) ?? schema.parse(row);
  for (const row of [
    { name: 'Al', age: '3' },
    { name: 1, age: -1 },
  ])
    expect(await run(check, row)).toEqual(check(row));
});

test('a schema whose closures use `this`', async () => {
  const schema = z3.object({ name: z3.string() }).extend({ age: z3.number() });
  expect(await run((row) => Object.keys(schema.safeParse(row).error.flatten().fieldErrors), {})).toEqual([
    'name',
    'age',
  ]);
});

test('fromModule, passed directly or called', async () => {
  const dir = scratchFolder({
    'format.mjs': `const format = new Intl.NumberFormat('en');
      export default (n) => format.format(n);
      export const twice = (n) => n * 2;`,
  });
  const file = join(dir, 'format.mjs');
  const twice = kindling.fromModule(file, 'twice');
  expect(await run(kindling.fromModule(file), 1000)).toBe('1,000');
  expect(await run((n) => twice(n) + 1, 2)).toBe(5);
  expect(twice(4)).toBe(8);
});
