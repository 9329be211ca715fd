// A captured constant is the same object in all steps of a task, while values are still copied at each call.
import { describe, expect, test } from 'vitest';
import { useContextPair } from '../optimizer/support.js';
import { useContext } from '../support/contexts.js';
import { useWarnings } from '../support/warnings.js';

const pair = useContextPair();
const threads = useContext({ parallelism: 1 });
const warnings = useWarnings();

const SKIP = Symbol('skip');
const NONE = {};
const Level = { Low: { rank: 1 }, High: { rank: 2 } };
const Frozen = Object.freeze({ Low: { rank: 1 }, High: { rank: 2 } });
class Colour {
  static Red = new Colour();
  static Blue = new Colour();
  isColour = true;
}

describe.each([
  ['threads', threads],
  ['optimize: false', () => pair.plain],
  ['optimize: true', () => pair.optimized],
])('%s', (_, context) => {
  const numbers = () => context().range(0, 10, 1, 2);
  const levels = () => numbers().map((n) => (n > 6 ? Level.High : Level.Low));
  const { High } = Level;
  const [urgent, labels] = [new Set([High]), new Map([[High, 'high']])];
  const isHigh = (level) => Object.is(level, High);

  test.each([
    [
      'a symbol',
      () =>
        numbers()
          .map((n) => (n > 2 ? SKIP : n))
          .filter((n) => n !== SKIP),
    ],
    [
      'a symbol as a property key',
      () =>
        numbers()
          .map((n) => ({ [SKIP]: n > 6 }))
          .filter((row) => row[SKIP]),
    ],
    [
      'an empty object',
      () =>
        numbers()
          .map((n) => (n > 2 ? NONE : n))
          .filter((n) => n !== NONE),
    ],
    ['a member of an enum', () => levels().filter((level) => level === Level.High)],
    ['one under another name, in a helper', () => levels().filter((level) => isHigh(level))],
    ['one in a Set', () => levels().filter((level) => urgent.has(level))],
    ['one as the key of a Map', () => levels().filter((level) => labels.get(level))],
    ['one in a list', () => levels().filter((level) => [Level.High].includes(level))],
    ['one that is pulled', () => levels().mapPartitions((rows) => [...rows].filter((level) => level === High))],
    [
      'a static instance',
      () =>
        numbers()
          .map((n) => (n > 6 ? Colour.Red : Colour.Blue))
          .filter((c) => c === Colour.Red),
    ],
    [
      'a member of a frozen enum, however it is compared',
      () =>
        numbers()
          .map((n) => (n > 6 ? Frozen.High : Frozen.Low))
          .filter((level) => {
            const { High: wanted } = Frozen;
            return level === wanted;
          }),
    ],
    [
      'a case',
      () =>
        levels().flatMap((level) => {
          switch (level) {
            case Level.High:
              return [1];
            default:
              return [];
          }
        }),
    ],
  ])('%s is itself in the next step', async (_, rdd) => {
    expect([await rdd().count(), warnings('KINDLING_LOST_IDENTITY')]).toEqual([3, []]);
  });

  test('equal constants stay distinct', async () => {
    const count = (made, sought) =>
      numbers()
        .map(() => made)
        .filter((row) => row === sought)
        .count();
    const [a, b, x, y] = [{}, {}, Symbol('s'), Symbol('s')];
    expect([await count(a, a), await count(a, b), await count(x, x), await count(x, y)]).toEqual([10, 0, 10, 0]);
  });

  test('each call still sees the values of its own time', async () => {
    const limit = { bounds: { most: 1 } };
    const first = numbers().map(() => limit);
    limit.bounds.most = 2;
    const seen = first.map((row) => [row.bounds.most, limit.bounds.most, row.other === limit]);
    expect(await seen.first()).toEqual([1, 2, false]);
  });

  test('a step that changes an object keeps its own copy', async () => {
    const state = Object.freeze({ counter: { calls: 0 } });
    const rows = numbers()
      .map(() => ++state.counter.calls)
      .map((calls) => [calls, state.counter.calls]);
    expect((await rows.take(2))[1]).toEqual([2, 0]);
  });

  test('a shared constant that is changed through a row is refused', async () => {
    const changed = levels()
      .map((level) => Object.assign(level, { rank: level.rank + 1 }))
      .filter((level) => level === High && High.rank > 2);
    await expect(changed.count()).rejects.toMatchObject({
      code: 'CANNOT_CAPTURE',
      message: expect.stringMatching(/changed the captured `High`/),
    });
  });
});

test('comparing a stored row with a constant gets a warning', async () => {
  const levels = () => pair.plain.range(0, 2).map(() => Level.High);
  await levels()
    .repartition(2)
    .filter((level) => level === Level.High)
    .count();
  await levels()
    .cache()
    .filter((level) => level === Level.High)
    .count();
  await pair.plain
    .parallelize([{ tag: NONE }])
    .filter(({ tag }) => tag === NONE)
    .count();
  await levels()
    .repartition(2)
    .filter((level) => level.rank === Level.High.rank)
    .count();
  expect(warnings('KINDLING_LOST_IDENTITY').map((message) => /`(.*)`/.exec(message)[1])).toEqual([
    'Level.High',
    'Level.High',
    'NONE',
  ]);
});

test('so does comparing a row with a function, of which each step has its own copy', async () => {
  const handler = () => {};
  await pair.plain
    .range(0, 2)
    .map(() => handler)
    .filter((row) => row === handler)
    .count();
  expect(warnings('KINDLING_LOST_IDENTITY').join()).toContain('`handler`');
});
