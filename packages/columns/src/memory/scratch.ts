// Tight loops run about four times as fast over a typed array that V8 knows as a constant: otherwise Node 20 checks the
// array's type, length and address again in every round. So kernels copy their input here, and their result back.

/** Memory for a kernel that calls no other code while it works. It holds `REGIONS` times `capacity` words. */
export interface Scratch {
  readonly capacity: number;
  readonly words: Int32Array;
  /** The same memory. */
  readonly doubles: Float64Array;
}

export const REGIONS = 5;
/** Only the pages that are written take memory. */
export const SCRATCH_CAPACITY = 1 << 20;

function scratchOf(capacity: number): Scratch {
  const words = new Int32Array(REGIONS * capacity + (capacity % 2));
  return { capacity, words, doubles: new Float64Array(words.buffer) };
}

let shared: Scratch | undefined;

/** Gives a kernel for `needed` items. Up to the usual capacity it is always the same, which is what makes it fast. */
export function overScratch<Kernel>(make: (scratch: Scratch) => Kernel): (needed: number) => Kernel {
  let usual: Kernel | undefined;
  return (needed) =>
    needed > SCRATCH_CAPACITY ? make(scratchOf(needed)) : (usual ??= make((shared ??= scratchOf(SCRATCH_CAPACITY))));
}

/**
 * Hot loops take this many items per call. V8 switches a longer one to optimized code in mid-run, and that code, which
 * knows no constants, then stays in use.
 */
export const STRETCH_ITEMS = 256;

export type Stretch = (from: number, to: number, first: number, second: number) => void;

/** Runs `stretch` over the items from `from` to `to`. It gets the two further numbers as they are. */
export function inStretches(from: number, to: number, stretch: Stretch, first = 0, second = 0): void {
  for (let at = from; at < to; at += STRETCH_ITEMS) stretch(at, Math.min(to, at + STRETCH_ITEMS), first, second);
}
