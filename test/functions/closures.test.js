import { perThread } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useTasks } from './in-task.js';

describe.each([
  { name: 'on threads', options: { parallelism: 2 } },
  { name: 'inline', options: { parallelism: 2, inline: true } },
])('closures $name', ({ options }) => {
  const { context, mapped, run } = useTasks(options);

  test('see constants and helpers, however they refer to each other', async () => {
    const limit = 10;
    const isEven = (n) => n === 0 || isOdd(n - 1);
    function isOdd(n) {
      return n !== 0 && isEven(n - 1);
    }
    expect(await run((x) => [isEven(limit), isOdd(x)], 7)).toEqual([true, true]);
  });

  test('copy their variables at the call', async () => {
    const words = ['a'];
    let factor = 2;
    const rdd = mapped((x) => [x * factor, words.length], 3);
    factor = 100;
    words.push('b');
    expect(await rdd.collect()).toEqual([[6, 1]]);
  });

  test('start every task from a fresh copy', async () => {
    const seen = [];
    const sizes = context()
      .range(0, 6, 1, 3)
      .map((x) => seen.push(x));
    expect(await sizes.collect()).toEqual([1, 2, 1, 2, 1, 2]);
    expect(seen).toEqual([]);
  });

  test('keep methods, getters, generators and properties of functions', async () => {
    const key = 'computed';
    const shape = {
      side: 3,
      area() {
        return this.side ** 2;
      },
      get double() {
        return this.side * 2;
      },
      *[Symbol.iterator]() {
        yield this.side;
      },
      [key]() {
        return key;
      },
    };
    shape.area.unit = 'm²';
    expect(
      await run(() => [shape.area(), shape.double, [...shape], shape.computed(), shape.area.unit, shape.area.name]),
    ).toEqual([9, 6, [3], 'computed', 'm²', 'area']);
  });

  test('let helpers assign variables, and share them as they did', async () => {
    let count = 0;
    let step = () => 1;
    const bump = () => {
      count += step();
      step = () => 10;
    };
    const read = () => ({ count, step: step() });
    expect(await run(() => [bump(), bump(), read(), count].slice(2))).toEqual([{ count: 11, step: 10 }, 11]);
    expect(count).toBe(0);
  });

  test('tell apart scopes that look the same', async () => {
    const makeCounter = () => {
      let n = 0;
      return { add: () => ++n, read: () => n, adder: () => () => ++n };
    };
    const [a, b] = [makeCounter(), makeCounter()];
    const [first, second] = [a.adder(), a.adder()];
    expect(await run(() => [b.add(), first(), second(), a.add(), b.read(), a.read()])).toEqual([1, 1, 2, 3, 1, 3]);
  });

  test('follow a function declaration that was reassigned', async () => {
    // biome-ignore lint/suspicious/noFunctionAssign: this is what is tested
    function depth(n) {
      return n === 0 ? 0 : depth(n - 1);
    }
    const plain = depth;
    depth = (n) => plain(n) + 1;
    expect(await run((n) => depth(n), 3)).toBe(depth(3));
  });

  test('may be native or bound', async () => {
    const scale = function (offset, x) {
      return this.factor * x + offset;
    }.bind({ factor: 3 }, 1);
    expect(await run(String, 5)).toBe('5');
    expect(await run(JSON.parse, '[1]')).toEqual([1]);
    expect(await run(scale, 2)).toBe(7);
    expect(await context().range(0, 9, 1, 3).reduce(Math.max)).toBe(8);
  });

  test('keep the state of what they capture', async () => {
    const pattern = /a/g;
    pattern.exec('aa');
    const frozen = Object.freeze({ list: Object.freeze([1]) });
    const float = new Float64Array(1);
    const bits = new BigUint64Array(float.buffer);
    const tag = Symbol('tag');
    const tagged = { [tag]: 1 };
    const result = await run(() => {
      float[0] = 1;
      return [pattern.lastIndex, Object.isFrozen(frozen), Object.isFrozen(frozen.list), bits[0], tagged[tag]];
    });
    expect(result).toEqual([1, true, true, 0x3ff0000000000000n, 1]);
  });

  test('share what is already in shared memory', async () => {
    const counter = new Int32Array(new SharedArrayBuffer(4));
    await context()
      .range(0, 100, 1, 4)
      .foreach(() => Atomics.add(counter, 0, 1));
    expect(counter[0]).toBe(100);
  });

  test('see globals that the program set', async () => {
    globalThis.testRate = 4;
    try {
      expect(await run(() => testRate + globalThis.testRate)).toBe(8);
    } finally {
      delete globalThis.testRate;
    }
  });

  test('reach to any depth', async () => {
    let list = null;
    for (let i = 0; i < 50_000; i++) list = { next: list };
    let composed = (x) => x;
    for (let i = 0; i < 500; i++) {
      const inner = composed;
      composed = (x) => inner(x) + 1;
    }
    const result = await run(() => {
      let length = 0;
      for (let node = list; node; node = node.next) length++;
      return [length, composed(0)];
    });
    expect(result).toEqual([50_000, 500]);
  });

  test('make a perThread value once in each thread, across tasks and functions', async () => {
    const id = perThread(() => ({ format: new Intl.NumberFormat('en'), id: Math.random() }));
    const ids = context()
      .range(0, 8, 1, 8)
      .map(() => id().id)
      .flatMap((first) => [first, id().id]);
    expect(new Set([...(await ids.collect()), ...(await ids.collect())]).size).toBeLessThanOrEqual(2);
    expect(id()).toBe(id());
  });
});
