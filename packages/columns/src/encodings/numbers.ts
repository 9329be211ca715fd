// Bulk operations on arrays of numbers.

import { Float64Column, Int32Column, type NumberColumn } from '../batches/numbers.js';
import { temporaryDoubles, temporaryIntegers } from '../batches/temporary.js';
import { inStretches, overScratch, SCRATCH_CAPACITY, STRETCH_ITEMS, type Stretch } from '../memory/scratch.js';
import { append } from './bytes.js';

export type Numbers = Int32Array | Float64Array;

/** Fewer are not worth copying to the scratch memory. */
const LEAST_STAGED = 64;

export const isInt32 = (value: number): boolean => (value | 0) === value && (value !== 0 || 1 / value > 0);

const kernels = overScratch(({ capacity, words, doubles }) => {
  const orderAt = 4 * capacity;
  const gatherWords: Stretch = (from, to) => {
    for (let i = from; i < to; i++) words[(capacity + i) | 0] = words[words[(orderAt + i) | 0]];
  };
  const gatherDoubles: Stretch = (from, to) => {
    for (let i = from; i < to; i++) doubles[(capacity + i) | 0] = doubles[words[(orderAt + i) | 0]];
  };
  /** Gives the position of the first value that is no integer, or `to`. */
  const narrow = (from: number, to: number): number => {
    let i = from;
    for (; i < to && isInt32(doubles[i]); i++) words[(orderAt + i) | 0] = doubles[i];
    return i;
  };
  const count: Stretch = (from, to, first) => {
    for (let i = from; i < to; i++) words[i] = first + i;
  };
  return {
    gather(values: Numbers, order: Int32Array, target: Numbers): void {
      const staged = values instanceof Int32Array ? words : doubles;
      staged.set(values);
      words.set(order, orderAt);
      inStretches(0, order.length, staged === words ? gatherWords : gatherDoubles);
      target.set(staged.subarray(capacity, capacity + order.length));
    },
    leadingIntegers(values: Float64Array): Int32Array {
      doubles.set(values);
      let done = 0;
      for (let to = 0; done === to && to < values.length; done = narrow(done, to))
        to = Math.min(values.length, to + STRETCH_ITEMS);
      return words.subarray(orderAt, orderAt + done);
    },
    counting(first: number, length: number): Int32Array {
      inStretches(0, length, count, first);
      return words.subarray(0, length);
    },
  };
});

const isStaged = (count: number): boolean => count >= LEAST_STAGED && count <= SCRATCH_CAPACITY;

/** The value at each position in `order`, written over the start of `target`, which may be either argument. */
export function gathered<T extends Numbers>(values: T, order: Int32Array, target: T): T {
  if (isStaged(order.length) && values.length <= SCRATCH_CAPACITY) kernels(0).gather(values, order, target);
  else target.set(picked(values, order));
  return target;
}

/** The same in a new array, and without a look at the values that are not asked for. */
export function picked(values: Numbers, order: Int32Array): Numbers {
  return values instanceof Int32Array ? pickedIntegers(values, order) : pickedDoubles(values, order);
}

// Two functions, so that V8 sees one kind of array in each.
function pickedIntegers(values: Int32Array, order: Int32Array): Int32Array {
  const integers = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) integers[i] = values[order[i]];
  return integers;
}

function pickedDoubles(values: Float64Array, order: Int32Array): Float64Array {
  const doubles = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) doubles[i] = values[order[i]];
  return doubles;
}

/** The values up to the first that is no 32-bit integer. The result is valid until the next kernel runs. */
export const leadingIntegers = (values: Numbers): Int32Array =>
  values instanceof Int32Array ? values : kernels(values.length).leadingIntegers(values);

/** `first`, the number after it, and so on. */
export const counting = (length: number, first = 0): Int32Array => countInto(new Int32Array(length), first);

export function countInto(numbers: Int32Array, first = 0): Int32Array {
  if (isStaged(numbers.length)) numbers.set(kernels(0).counting(first, numbers.length));
  else for (let i = 0; i < numbers.length; i++) numbers[i] = first + i;
  return numbers;
}

/** All parts in one temporary array, which holds integers if all of them do. */
export function joined(parts: readonly Numbers[]): Numbers {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const all = parts.every((part) => part instanceof Int32Array) ? temporaryIntegers(length) : temporaryDoubles(length);
  let at = 0;
  for (const part of parts) {
    append(all, part, at);
    at += part.length;
  }
  return all;
}

export const numberColumn = (numbers: Numbers): NumberColumn =>
  numbers instanceof Int32Array ? new Int32Column(numbers) : new Float64Column(numbers);

/** Copies a stretch of `source` to `target` from `at` on, and adds `shift` to each number. */
export function copyShifted(
  source: Int32Array,
  from: number,
  to: number,
  target: Int32Array,
  at: number,
  shift: number,
): void {
  for (let i = from; i < to; i++) target[at + i - from] = source[i] + shift;
}
