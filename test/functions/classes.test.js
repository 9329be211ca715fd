import { describe, expect, test } from 'vitest';
import { useTasks } from './in-task.js';

describe.each([
  { name: 'on threads', options: { parallelism: 2 } },
  { name: 'inline', options: { parallelism: 2, inline: true } },
])('classes $name', ({ options }) => {
  const { context, run } = useTasks(options);

  test('keep inheritance, fields and accessors, and come back as the originals', async () => {
    const key = Symbol.for('key');
    class Shape {
      [key] = 'area';
      static square(side) {
        return new Square(side);
      }
      describe() {
        return `${this[key]} ${this.area}`;
      }
    }
    class Square extends Shape {
      constructor(side) {
        super();
        this.side = side;
      }
      get area() {
        return this.side ** 2;
      }
      describe() {
        return `square, ${super.describe()}`;
      }
    }
    const [square, text] = await run((side) => [Shape.square(side), Shape.square(side).describe()], 3);
    expect(text).toBe('square, area 9');
    expect(square).toStrictEqual(new Square(3));
  });

  test('copy static state instead of initialising it again', async () => {
    const log = [];
    class Registry {
      entries = [];
      static first = log.push('field');
      static #secret = { n: 1 };
      static {
        log.push('block');
      }
      static reveal() {
        return Registry.#secret.n++;
      }
    }
    Registry.first = 'changed';
    Registry.reveal();
    expect(await run(() => [Registry.first, Registry.reveal(), log])).toEqual(['changed', 2, ['field', 'block']]);
  });

  test('give each task its own static state', async () => {
    class Counted {
      static made = 0;
      id = Counted.made++;
    }
    class Lazy {
      next() {
        Lazy.calls = (Lazy.calls ?? 0) + 1;
        return Lazy.calls;
      }
    }
    const rdd = context().range(0, 6, 1, 6);
    expect(await rdd.map(() => new Counted().id).sum()).toBe(0);
    expect(await rdd.map(() => new Lazy().next()).sum()).toBe(6);
  });

  test('keep changes made after their definition', async () => {
    const mixin = (Base) =>
      class extends Base {
        mixed() {
          return 'mixed';
        }
      };
    class Thing extends mixin(Object) {
      gone() {}
      old() {}
    }
    delete Thing.prototype.gone;
    Thing.prototype.old = () => 'new';
    expect(await run(() => ['gone' in new Thing(), new Thing().old(), new Thing().mixed()])).toEqual([
      false,
      'new',
      'mixed',
    ]);
  });

  test('may be constructor functions', async () => {
    function Base() {}
    Base.prototype = { name: () => 'base' };
    function Point(x) {
      this.x = x;
    }
    Point.prototype = Object.create(Base.prototype);
    Point.prototype.constructor = Point;
    const [point, name, isBase] = await run(
      (x) => [new Point(x), new Point(x).name(), new Point(x) instanceof Base],
      1,
    );
    expect([point instanceof Point, point.x, name, isBase]).toEqual([true, 1, 'base', true]);
  });

  test('may use #private members for objects that stay in the task', async () => {
    class Box {
      #value = 5;
      open() {
        return this.#value;
      }
    }
    expect(await run(() => new Box().open())).toBe(5);
  });

  test('are one class for all functions of a task, and for rows from a shuffle', async () => {
    class Score {
      constructor(points) {
        this.points = points;
      }
    }
    const isScore = (row) => row instanceof Score && row.constructor === Score;
    const scores = context()
      .range(0, 4, 1, 2)
      .map((n) => new Score(n));
    expect(await scores.filter(isScore).count()).toBe(4);
    expect(await scores.repartition(3).filter(isScore).count()).toBe(4);
    expect(
      await context()
        .parallelize([new Score(1)])
        .filter(isScore)
        .count(),
    ).toBe(1);
  });

  test('see the values of each call', async () => {
    let rate = 1;
    class Price {
      total() {
        return rate;
      }
    }
    const early = context()
      .range(0, 1)
      .map(() => new Price());
    rate = 2;
    const compare = (row) => [row instanceof Price, row.total(), new Price().total()];
    expect(await early.map(compare).collect()).toEqual([[true, 1, 2]]);
    expect(await early.repartition(2).map(compare).collect()).toEqual([[true, 1, 2]]);
  });

  test('share an object with the function that uses them', async () => {
    const made = [];
    class Tracked {
      constructor() {
        made.push(1);
      }
    }
    const rdd = context()
      .range(0, 1)
      .map(() => new Tracked());
    expect(await rdd.map(() => new Tracked() && made.length).collect()).toEqual([1]);
  });

  test('may be defined inside a task', async () => {
    const rows = context()
      .range(1, 3, 1, 2)
      .map((n) => {
        const offset = n * 10;
        class Local {
          n = n;
          total() {
            return this.n + offset;
          }
        }
        return new Local();
      });
    expect((await rows.repartition(2).collect()).map((row) => row.total()).sort()).toEqual([11, 22]);
  });

  test('make a fresh zero value for each key', async () => {
    class Tally {
      items = [];
      add(item) {
        this.items.push(item);
        return this;
      }
    }
    const tallies = await context()
      .range(0, 6, 1, 2)
      .keyBy((n) => n % 2)
      .aggregateByKey(
        new Tally(),
        (tally, n) => tally.add(n),
        (a, b) => b.items.reduce((sum, n) => sum.add(n), a),
      )
      .collectAsMap();
    expect(tallies.get(1)).toBeInstanceOf(Tally);
    expect(tallies.get(1).items).toEqual([1, 3, 5]);
  });
});
