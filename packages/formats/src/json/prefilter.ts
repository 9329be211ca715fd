// Where a job needs whole values but filters them first, only the lines that pass are parsed whole.
import { Column } from '#columns/batches/column.js';
import type { Prefilter } from '../io/format.js';

/** Scanning a line first costs more than it saves where most lines pass. */
const MAX_PASSING_SHARE = 0.6;
const LEAST_ROWS_TRIED = 2000;

export class PrefilterTally {
  tried = 0;
  passed = 0;

  get pays(): boolean {
    return this.tried < LEAST_ROWS_TRIED || this.passed < MAX_PASSING_SHARE * this.tried;
  }
}

/** A row that does not pass has only the fields that the filters read, which is enough for them to drop it again. */
export class PrefilteredColumn extends Column {
  declare readonly records: Column;
  declare readonly wholeValues: Column;
  declare readonly passes: Prefilter['passes'];
  declare readonly tally: PrefilterTally;

  constructor(records: Column, wholeValues: Column, passes: Prefilter['passes'], tally: PrefilterTally) {
    super();
    this.records = records;
    this.wholeValues = wholeValues;
    this.passes = passes;
    this.tally = tally;
  }

  at(row: number): unknown {
    this.tally.tried++;
    // A filter may change its argument, so it gets a copy of its own.
    if (!this.passes(this.records.at(row))) return this.records.at(row);
    this.tally.passed++;
    return this.wholeValues.at(row);
  }
}
