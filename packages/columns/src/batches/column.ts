import type { RowPlace } from '#core/execution/fault.js';

/**
 * Rows by position. A column over stored bytes makes a new value on every call, so rows live only as long as the
 * loop needs them, and no reader can change what another sees.
 */
export abstract class Column {
  abstract at(row: number): unknown;

  slice(from: number, to: number): unknown[] {
    const values: unknown[] = new Array(to - from);
    for (let row = from; row < to; row++) values[row - from] = this.at(row);
    return values;
  }
}

/** The unit in which rows move through a task. It is valid until the next one is asked for. */
export interface Batch {
  readonly rows: Column;
  readonly from: number;
  readonly to: number;
  /** For rows that come from a file. It is called only once the row has failed, and may spoil the batch. */
  readonly placeOf?: ((row: number) => RowPlace) | undefined;
}

/** With shorter batches, the code that runs once for each gets so hot that V8 spends time on optimizing it too. */
export const BATCH_ROWS = 16_384;

export function* batchesOf(rows: Column, from: number, to: number): Generator<Batch> {
  for (let start = from; start < to; start += BATCH_ROWS)
    yield { rows, from: start, to: Math.min(to, start + BATCH_ROWS) };
}

export class ArrayColumn extends Column {
  declare readonly values: readonly unknown[];

  constructor(values: readonly unknown[]) {
    super();
    this.values = values;
  }

  at(row: number): unknown {
    return this.values[row];
  }
}

/** An array, read in another order. */
export class ReorderedColumn extends Column {
  declare readonly values: readonly unknown[];
  declare readonly order: Int32Array;

  constructor(values: readonly unknown[], order: Int32Array) {
    super();
    this.values = values;
    this.order = order;
  }

  at(row: number): unknown {
    return this.values[this.order[row]];
  }
}

export class RepeatedColumn extends Column {
  declare readonly value: unknown;

  constructor(value: unknown) {
    super();
    this.value = value;
  }

  at(): unknown {
    return this.value;
  }
}

export class RangeColumn extends Column {
  declare readonly start: number;
  declare readonly step: number;

  constructor(start: number, step: number) {
    super();
    this.start = start;
    this.step = step;
  }

  at(row: number): number {
    return this.start + row * this.step;
  }
}

/** Pairs. Loops read its two columns directly, so the arrays are seldom made. */
export class PairColumn extends Column {
  declare readonly keys: Column;
  declare readonly values: Column;

  constructor(keys: Column, values: Column) {
    super();
    this.keys = keys;
    this.values = values;
  }

  at(row: number): unknown {
    return [this.keys.at(row), this.values.at(row)];
  }
}
