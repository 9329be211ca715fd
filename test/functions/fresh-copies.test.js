// A function without state is unpacked once per thread. These all have some, however little it shows.
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';

const context = useContext({ parallelism: 1 });

const makers = {
  'a property of a helper': () => {
    const helper = () => {};
    return () => (helper.calls = (helper.calls ?? 0) + 1);
  },
  'a helper that is passed on': () => {
    const helper = () => {};
    const bump = (owner) => (owner.calls = (owner.calls ?? 0) + 1);
    return () => bump(helper);
  },
  'a property of itself': () =>
    function counter() {
      return (counter.calls = (counter.calls ?? 0) + 1);
    },
  "a helper's variable": () => {
    let calls = 0;
    const next = () => ++calls;
    return () => next();
  },
  'an array': () => {
    const calls = [];
    return () => calls.push(0);
  },
  'a bound argument': () => ((calls) => calls.push(0)).bind(undefined, []),
};

test.each(Object.keys(makers))('each task starts afresh with %s', async (name) => {
  expect(await context().range(0, 6, 1, 3).map(makers[name]()).collect()).toEqual([1, 2, 1, 2, 1, 2]);
});

test('equal code with other constants is another function', async () => {
  const times = (factor) =>
    context()
      .range(1, 3, 1, 2)
      .map((n) => n * factor)
      .collect();
  expect([await times(2), await times(3), await times(2)]).toEqual([
    [2, 4],
    [3, 6],
    [2, 4],
  ]);
});
