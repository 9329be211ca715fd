import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { errorOf, useTasks } from './in-task.js';

const { context, copy, mapped, run } = useTasks();

class Bag extends Map {
  label = 'bag';
  set(key, value) {
    return super.set(key, value + 1);
  }
}
class Row extends Array {}
class Failure extends RangeError {
  code = 7;
}

const long = (extra) =>
  Object.defineProperties(
    Array.from({ length: 100 }, (_, i) => i),
    extra,
  );

const EXACT = {
  numbers: [-0, Number.NaN, -Infinity, 5e-324, 2 ** 53, ...Array.from({ length: 40 }, (_, i) => -i)],
  strings: ['', '\ud800', `\ufeff${'x'.repeat(100)}`, '😀\0', { '\udc00': 1 }],
  bigints: [0n, 2n ** 63n, -(2n ** 63n), -(10n ** 40n)],
  dates: [new Date(-1), new Date(8.64e15)],
  'a pattern with its position': Object.assign(/\//gy, { lastIndex: 3 }),
  'a match': /(?<letter>a)/.exec('ba'),
  holes: Object.assign(new Array(5), { 1: undefined, 2: 2 }),
  'a long array with a property': long({ extra: { value: 1, enumerable: true } }),
  'odd keys': JSON.parse('{"__proto__":1,"__keys__":2,"toJSON":3,"constructor":4}'),
  'no prototype': Object.assign(Object.create(null), { a: 1 }),
  collections: new Map([[{ a: 1 }, new Set([1, '1', 1n])]]),
  bytes: [Buffer.from('abc'), new Float32Array([1.5, -0]), new Int16Array([1, 2, 3]).subarray(1), new ArrayBuffer(2)],
  'a DataView': new DataView(new Uint8Array([1, 2]).buffer),
  boxes: [Object(1), Object('ab'), Object(2n)],
  'a registered symbol as a key': { [Symbol.for('key')]: 1 },
  subclasses: [new Bag([[1, 1]]), Row.of(1, 2)],
};

test.each(Object.entries(EXACT))('%s', async (_name, value) => {
  deepStrictEqual(await copy(value), value);
  deepStrictEqual(await run(() => value), value);
});

test('errors keep their class, fields, cause and stack', async () => {
  const error = new Failure('failed', { cause: new TypeError('why') });
  const copied = await copy(error);
  deepStrictEqual(copied, error);
  expect([copied.stack, copied.cause.message]).toEqual([error.stack, 'why']);
});

test('URLs, and properties that are not enumerable', async () => {
  const hidden = { hidden: { value: 1 } };
  const [url, object, array] = await copy(
    new Set([new URL('https://example.com/?a=1'), Object.defineProperties({}, hidden), long(hidden)]),
  );
  expect([url.searchParams.get('a'), object.hidden, Object.keys(object), array.hidden]).toEqual(['1', 1, [], 1]);
});

test('cycles, shared references and deep nesting', async () => {
  const shared = { deep: null };
  for (let i = 0; i < 20_000; i++) shared.deep = [shared.deep];
  const root = new Map([
    ['a', shared],
    ['b', shared],
  ]);
  const copied = await copy(root.set('self', root));
  expect(copied.get('self') === copied && copied.get('a') === copied.get('b')).toBe(true);
  let depth = 0;
  for (let link = copied.get('a').deep; link; link = link[0]) depth++;
  expect(depth).toBe(20_000);
});

test('random values', async () => {
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: false,
    withTypedArray: true,
    stringUnit: 'binary',
  });
  const values = fc.sample(anything, { numRuns: 2000, seed: 1 });
  deepStrictEqual(
    await context()
      .parallelize(values, 3)
      .map((value) => value)
      .collect(),
    values,
  );
});

test.each([
  ['function', () => new Map([['f', { run() {} }]]), '.f.run'],
  ['symbol', () => new Map([[1, [Symbol.for('s')]]]), '[1][0]'],
  [
    'getter',
    () =>
      new Set([
        {
          get x() {
            return 1;
          },
        },
      ]),
    '.x',
  ],
  ['Promise', () => new Set([Promise.resolve()]), 'mapAsync'],
  ['generator', () => new Set([(function* () {})()]), 'array'],
  ['WeakMap', () => new Set([new WeakMap()]), ''],
  [
    '#secret',
    () =>
      new (class {
        #secret = 1;
        peek() {
          return this.#secret;
        }
      })(),
    '',
  ],
])('a row that holds a %s is refused', async (what, make, detail) => {
  const error = await errorOf(() => mapped(make).collect());
  expect([error.code, error.cause?.code]).toContain('CANNOT_COPY');
  expect(error.message).toContain(what);
  expect(error.message).toContain(detail);
});

test('a broadcast shares its typed arrays between tasks', async () => {
  const table = context().broadcast({ weights: new Float64Array([1, 2]), name: Buffer.from('ab') });
  const look = () => [
    table.value.weights.buffer instanceof SharedArrayBuffer,
    table.value.weights[1],
    String(table.value.name),
  ];
  expect(await run(look)).toEqual([true, 2, 'ab']);
});
