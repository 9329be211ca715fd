const MAX_INSERTION_ROWS = 32;
/** From here on, three passes of 11 bits beat four of 8 although they clear more counters. */
const WIDE_DIGIT_ROWS = 2048;

const counters = new Int32Array(1 << 11);

/** Sorts stretches of a list of row numbers, stably, by an unsigned 32-bit word that stands beside each. */
export class RadixSorter {
  readonly order: Int32Array;
  /** By position in `order`, with which they move. */
  readonly words: Int32Array;
  #spare: readonly [Int32Array, Int32Array] | undefined;

  constructor(order: Int32Array) {
    this.order = order;
    this.words = new Int32Array(order.length);
  }

  sort(from: number, to: number): void {
    if (to - from <= MAX_INSERTION_ROWS) {
      this.#insertionSort(from, to);
      return;
    }
    const varying = varyingBits(this.words, from, to);
    const digitBits = to - from >= WIDE_DIGIT_ROWS ? 11 : 8;
    const mask = (1 << digitBits) - 1;
    this.#spare ??= [new Int32Array(this.order.length), new Int32Array(this.order.length)];
    let [words, order, nextWords, nextOrder] = [this.words, this.order, ...this.#spare];
    for (let shift = 0; shift < 32; shift += digitBits) {
      if (((varying >>> shift) & mask) === 0) continue;
      findStarts(words, from, to, shift, mask);
      distribute(words, order, nextWords, nextOrder, from, to, shift, mask);
      [words, order, nextWords, nextOrder] = [nextWords, nextOrder, words, order];
    }
    if (order === this.order) return;
    this.order.set(order.subarray(from, to), from);
    this.words.set(words.subarray(from, to), from);
  }

  #insertionSort(from: number, to: number): void {
    const { words, order } = this;
    for (let i = from + 1; i < to; i++) {
      const word = words[i];
      const row = order[i];
      let at = i;
      for (; at > from && words[at - 1] >>> 0 > word >>> 0; at--) {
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

function varyingBits(words: Int32Array, from: number, to: number): number {
  let bits = 0;
  for (let i = from; i < to; i++) bits |= words[i] ^ words[from];
  return bits;
}

function findStarts(words: Int32Array, from: number, to: number, shift: number, mask: number): void {
  counters.fill(0, 0, mask + 1);
  for (let i = from; i < to; i++) counters[(words[i] >>> shift) & mask]++;
  countsToStarts(counters, mask + 1, from);
}

function distribute(
  words: Int32Array,
  order: Int32Array,
  nextWords: Int32Array,
  nextOrder: Int32Array,
  from: number,
  to: number,
  shift: number,
  mask: number,
): void {
  for (let i = from; i < to; i++) {
    const word = words[i];
    const at = counters[(word >>> shift) & mask]++;
    nextWords[at] = word;
    nextOrder[at] = order[i];
  }
}

function countsToStarts(counts: Int32Array, length: number, first: number): void {
  for (let i = 0, start = first; i < length; i++) {
    const count = counts[i];
    counts[i] = start;
    start += count;
  }
}

/** Where each label's rows start once they lie together, and at the end the number of rows. */
export function startsByLabel(labels: Int32Array, rows: number, labelCount: number): Int32Array {
  const starts = new Int32Array(labelCount + 1);
  for (let row = 0; row < rows; row++) starts[labels[row]]++;
  countsToStarts(starts, labelCount + 1, 0);
  return starts;
}
