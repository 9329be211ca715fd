import { Socket } from 'node:net';
import { fromModule, perThread } from 'kindling-rdd';
import { expect, test } from 'vitest';
import { errorOf, useTasks } from './in-task.js';

const { context, mapped } = useTasks();

async function expectRefusal(f, code, ...phrases) {
  const error = await errorOf(() => void mapped(f));
  expect(error.code).toBe(code);
  for (const phrase of ['map()', ...phrases]) expect(error.message).toContain(phrase);
}

test('assigning to an outer variable', async () => {
  let total = 0;
  await expectRefusal((x) => (total += x), 'CANNOT_CAPTURE', '`total`', 'accumulator');
  await expectRefusal((x) => [x].map(() => total++), 'CANNOT_CAPTURE', '`total`');
});

test('`this`, `arguments` and `super` from outside', async () => {
  const job = {
    usingThis() {
      return () => this.limit;
    },
    usingArguments() {
      // biome-ignore lint/complexity/noArguments: this is what is tested
      return () => arguments.length;
    },
    usingSuper() {
      return super.toString();
    },
  };
  await expectRefusal(job.usingThis(), 'CANNOT_CAPTURE', '`this`', 'constant');
  await expectRefusal(job.usingArguments(), 'CANNOT_CAPTURE', '`arguments`');
  await expectRefusal(job.usingSuper, 'CANNOT_CAPTURE', '`super`');
});

test('a context or an RDD', async () => {
  const sc = context();
  const tables = { users: sc.range(0, 3) };
  await expectRefusal(() => sc.range(0, 1), 'DRIVER_ONLY', '`sc`');
  await expectRefusal(() => tables.users.count(), 'DRIVER_ONLY', '`tables.users`', 'join', 'broadcast');
});

class Secretive {
  #pin = 1;
  pin() {
    return this.#pin;
  }
}

test.each([
  ['Socket', () => new Socket()],
  ['Intl.NumberFormat', () => new Intl.NumberFormat()],
  ['#pin', () => new Secretive()],
  ['Promise', () => Promise.resolve()],
  ['WeakMap', () => new WeakMap()],
  ['Proxy', () => new Proxy({}, {})],
  ['generator', () => (function* () {})()],
])('what cannot be copied: %s', async (name, make) => {
  const settings = { items: [make()] };
  const helper = () => settings;
  await expectRefusal(() => helper(), 'CANNOT_CAPTURE', '`helper`', '`settings.items[0]`', name);
});

test('a variable that is set between the call and the action', async () => {
  let table;
  const rdd = mapped(() => table?.size);
  const early = mapped(() => declaredLater);
  expect(await rdd.collect()).toEqual([undefined]);
  table = new Map();
  const declaredLater = 1;
  expect(await errorOf(() => rdd.collect())).toMatchObject({
    code: 'CANNOT_CAPTURE',
    message: expect.stringContaining('`table`'),
  });
  expect((await errorOf(() => early.collect())).message).toContain('`declaredLater`');
});

test('bad arguments to perThread and fromModule', async () => {
  expect((await errorOf(() => perThread(1))).code).toBe('BAD_ARGUMENT');
  expect((await errorOf(() => fromModule('./relative.js'))).message).toContain('import.meta.url');
  const error = await errorOf(() => mapped(fromModule('node:path', 'nothing')).collect());
  expect(error.message).toContain('`nothing`');
});
