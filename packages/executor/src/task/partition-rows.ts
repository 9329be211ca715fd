// What a partition function gets: an iterator with JavaScript's iterator helpers. Node 20 has none, so they are put on
// each iterator, and no global changes. Later versions use these too, so that a job behaves alike on all.
import { badArgument, callable, isIterable } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';

type Rows = IterableIterator<unknown>;
type Visit = (row: unknown, index: number) => unknown;

function* mapped(rows: Rows, f: Visit): Rows {
  let index = 0;
  for (const row of rows) yield f(row, index++);
}

function* filtered(rows: Rows, f: Visit): Rows {
  let index = 0;
  for (const row of rows) if (f(row, index++)) yield row;
}

function* flattened(rows: Rows, f: Visit): Rows {
  let index = 0;
  for (const row of rows) for (const item of iterableOf(f(row, index++))) yield item;
}

function iterableOf(result: unknown): Iterable<unknown> {
  if (typeof result !== 'string' && isIterable(result)) return result;
  if (typeof (result as Partial<Rows> | null | undefined)?.next === 'function')
    return { [Symbol.iterator]: () => result as Rows };
  throw badArgument('rows.flatMap', "its function's result", result, 'a function that returns an array');
}

function* taken(rows: Rows, count: number): Rows {
  let left = count;
  if (left === 0) return;
  for (const row of rows) {
    yield row;
    if (--left === 0) return;
  }
}

function countOf(method: string, given: unknown): number {
  const count = Math.trunc(Number(given));
  if (count >= 0) return count;
  throw badArgument(`rows.${method}`, 'the number of rows', given, 'a whole number, 0 or more');
}

const visitOf = (method: string, f: unknown): Visit => callable(`rows.${method}`, 'its function', f) as Visit;

/** The first row for which `f`'s truth is `wanted`, in a box, since the row may be `undefined`. */
function search(rows: Rows, f: Visit, wanted: boolean): [unknown] | undefined {
  let index = 0;
  for (const row of rows) if (Boolean(f(row, index++)) === wanted) return [row];
  return undefined;
}

const HELPERS: Record<string, (this: Rows, ...args: unknown[]) => unknown> = {
  map(f) {
    return derived(mapped(this, visitOf('map', f)));
  },
  filter(f) {
    return derived(filtered(this, visitOf('filter', f)));
  },
  flatMap(f) {
    return derived(flattened(this, visitOf('flatMap', f)));
  },
  take(count) {
    return derived(taken(this, countOf('take', count)));
  },
  drop(given) {
    const count = countOf('drop', given);
    return derived(filtered(this, (_, index) => index >= count));
  },
  reduce(f, ...zero) {
    const add = visitOf('reduce', f) as (total: unknown, row: unknown, index: number) => unknown;
    let [total, index] = [zero[0], 0];
    for (const row of this) {
      total = index === 0 && zero.length === 0 ? row : add(total, row, index);
      index++;
    }
    if (index > 0 || zero.length > 0) return total;
    throw new KindlingError(
      'EMPTY_RDD',
      'rows.reduce() met an empty partition. Pass a starting value after its function.',
    );
  },
  toArray() {
    return [...this];
  },
  forEach(f) {
    const visit = visitOf('forEach', f);
    let index = 0;
    for (const row of this) visit(row, index++);
  },
  some(f) {
    return search(this, visitOf('some', f), true) !== undefined;
  },
  every(f) {
    return search(this, visitOf('every', f), false) === undefined;
  },
  find(f) {
    return search(this, visitOf('find', f), true)?.[0];
  },
};

const refusing = (message: string): PropertyDescriptor => ({
  get(): never {
    throw new KindlingError('BAD_ARGUMENT', message);
  },
});

const MEMBERS: PropertyDescriptorMap = {
  ...Object.fromEntries(Object.entries(HELPERS).map(([name, value]) => [name, { value, writable: true }])),
  // Scala's and Java's way through an iterator would find no rows, since `undefined` is false.
  hasNext: refusing(
    'A partition is a JavaScript iterator, which has no `hasNext`. Write for (const row of rows) { … }.',
  ),
};

const DERIVED_MEMBERS: PropertyDescriptorMap = {
  ...MEMBERS,
  length: refusing(
    "A partition's map(), filter() and the like give an iterator, which has no `length`. Call toArray() first.",
  ),
};

const derived = (rows: Rows): Rows => Object.defineProperties(rows, DERIVED_MEMBERS);

/** Like an array's iterator, it goes on after a `break`, a `const [header] = rows` or a `take()`. */
export const asPartitionRows = (rows: Rows): Rows =>
  Object.defineProperties(rows, { ...MEMBERS, return: { value: undefined } });
