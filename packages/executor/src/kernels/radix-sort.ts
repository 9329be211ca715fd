import { inStretches, overScratch, type Stretch } from '#columns/memory/scratch.js';

const MAX_INSERTION_ROWS = 32;
/** From here on, three passes of 11 bits beat four of 8 although they clear more counters. */
const WIDE_DIGIT_ROWS = 2048;

const kernels = overScratch(({ capacity, words: memory }) => {
  const countersAt = 4 * capacity;

  /** The bits in which the words differ, and the start of the next digit's rows. */
  const running = new Int32Array(2);
  const [VARYING, START] = [0, 1];

  const flipAndCompare: Stretch = (from, to, flip, first) => {
    let bits = 0;
    for (let i = from; i < to; i++) {
      bits |= memory[i] ^ first;
      memory[i] ^= flip;
    }
    running[VARYING] |= bits;
  };
  const countDigits: Stretch = (from, to, shift, mask) => {
    for (let i = from; i < to; i++) memory[(countersAt + ((memory[i] >>> shift) & mask)) | 0]++;
  };
  const countsToStarts: Stretch = (from, to) => {
    let start = running[START];
    for (let at = from; at < to; at++) {
      const count = memory[at];
      memory[at] = start;
      start = (start + count) | 0;
    }
    running[START] = start;
  };
  const findStarts = (from: number, to: number, shift: number, mask: number, digits: number, first: number): void => {
    memory.fill(0, countersAt, countersAt + digits);
    inStretches(from, to, countDigits, shift, mask);
    running[START] = first;
    inStretches(countersAt, countersAt + digits, countsToStarts);
  };
  /** A word's row lies `capacity` after it. */
  const distribute: Stretch = (from, to, shift, mask) => {
    for (let i = from; i < to; i++) {
      const word = memory[i];
      const at = memory[(countersAt + ((word >>> shift) & mask)) | 0]++;
      memory[at] = word;
      memory[(at + capacity) | 0] = memory[(i + capacity) | 0];
    }
  };
  const distributeRows: Stretch = (from, to) => {
    for (let row = from; row < to; row++) memory[(capacity + memory[(countersAt + memory[row]) | 0]++) | 0] = row;
  };

  return {
    sort(words: Int32Array, order: Int32Array, flip: number): void {
      const count = words.length;
      memory.set(words);
      running[VARYING] = 0;
      inStretches(0, count, flipAndCompare, flip, words[0]);
      const varying = running[VARYING];
      if (varying === 0) return;
      memory.set(order, capacity);
      const digitBits = count >= WIDE_DIGIT_ROWS ? 11 : 8;
      const mask = (1 << digitBits) - 1;
      let from = 0;
      for (let shift = 31 - Math.clz32(varying & -varying); shift < 32; shift += digitBits) {
        if (((varying >>> shift) & mask) === 0) continue;
        const target = 2 * capacity - from;
        findStarts(from, from + count, shift, mask, mask + 1, target);
        inStretches(from, from + count, distribute, shift, mask);
        from = target;
      }
      words.set(memory.subarray(from, from + count));
      order.set(memory.subarray(from + capacity, from + capacity + count));
    },
    sortByLabel(labels: Int32Array, labelCount: number): Int32Array {
      memory.set(labels);
      findStarts(0, labels.length, 0, -1, labelCount + 1, 0);
      const starts = memory.slice(countersAt, countersAt + labelCount + 1);
      inStretches(0, labels.length, distributeRows);
      labels.set(memory.subarray(capacity, capacity + labels.length));
      return starts;
    },
  };
});

/** Sorts stretches of a list of row numbers, stably, by an unsigned 32-bit word that stands beside each. */
export class RadixSorter {
  readonly order: Int32Array;
  /** By position in `order`, with which they move. */
  readonly words: Int32Array;

  constructor(order: Int32Array, words: Int32Array = new Int32Array(order.length)) {
    this.order = order;
    this.words = words;
  }

  /** The bits of `flip` are taken inverted, and may be left so. */
  sort(from: number, to: number, flip = 0): void {
    if (to - from <= MAX_INSERTION_ROWS) this.#insertionSort(from, to, flip);
    else kernels(to - from).sort(this.words.subarray(from, to), this.order.subarray(from, to), flip);
  }

  #insertionSort(from: number, to: number, flip: number): void {
    const { words, order } = this;
    for (let i = from + 1; i < to; i++) {
      const word = words[i];
      const row = order[i];
      let at = i;
      for (; at > from && (words[at - 1] ^ flip) >>> 0 > (word ^ flip) >>> 0; at--) {
        words[at] = words[at - 1];
        order[at] = order[at - 1];
      }
      words[at] = word;
      order[at] = row;
    }
  }

  /** Visits each stretch of two or more equal words. The visitor may overwrite that stretch. */
  eachTie(from: number, to: number, visit: (from: number, to: number) => void): void {
    const { words } = this;
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && words[end] === words[start]) end++;
      if (end - start > 1) visit(start, end);
    }
  }
}

/**
 * Replaces each row's label, a number below `labelCount`, by the row numbers in the stable order of their labels.
 * Gives where each label's rows start, and at the end the number of rows.
 */
export function sortByLabel(labels: Int32Array, labelCount: number): Int32Array {
  return kernels(Math.max(labels.length, labelCount + 1)).sortByLabel(labels, labelCount);
}
