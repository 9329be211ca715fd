// Columns of the values that no typed column holds, such as bytes, maps and parsed JSON.
import { Column } from '#columns/batches/column.js';
import type { Rounding } from './values.js';

/** An error or a rounded time at one value of a column. It takes effect when that value's row is reached. */
export type Finding = { readonly index: number } & ({ readonly error: unknown } | { readonly rounding: Rounding });

export class ComputedColumn extends Column {
  readonly #compute: (index: number) => unknown;

  constructor(compute: (index: number) => unknown) {
    super();
    this.#compute = compute;
  }

  at(row: number): unknown {
    return this.#compute(row);
  }
}

/** Wraps `compute` so that it notes the first error and the first rounding, instead of throwing. */
export function noting(
  compute: (index: number) => unknown,
  rounding: Rounding,
  findings: Finding[],
): (index: number) => unknown {
  let hasFailed = false;
  let hasRounded = rounding.hasWarned;
  return (index) => {
    let value: unknown;
    rounding.hasOccurred = false;
    try {
      value = compute(index);
    } catch (error) {
      if (!hasFailed) findings.push({ index, error });
      hasFailed = true;
    }
    if (rounding.hasOccurred && !hasRounded) findings.push({ index, rounding });
    hasRounded ||= rounding.hasOccurred;
    return value;
  };
}

/**
 * Computes all values at once, because what is found in them must not depend on which rows are asked for.
 * Each is handed out once, and made anew after that.
 */
export function checkedColumn(
  count: number,
  compute: (index: number) => unknown,
  rounding: Rounding,
  findings: Finding[],
): Column {
  const note = noting(compute, rounding, findings);
  const unused = Array.from({ length: count }, (_, index) => note(index));
  return new ComputedColumn((index) => {
    const value = unused[index];
    unused[index] = undefined;
    return value ?? compute(index);
  });
}
