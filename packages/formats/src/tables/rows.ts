// How rows map to the columns of a table.
import { KindlingError, show } from '#base/errors.js';
import { isRecord } from '#core/files/arguments.js';

export function misfit(row: unknown, problem: string): KindlingError {
  return new KindlingError('CANNOT_WRITE', `Cannot write the row ${show(row)}: ${problem}`);
}

/** An object's own fields, or an array's elements under the names that Spark gives those of a tuple. */
export function asRecord(row: unknown): Record<string, unknown> {
  if (isRecord(row)) return row;
  if (Array.isArray(row)) return Object.fromEntries(Array.from(row, (value, i) => [`_${i + 1}`, value]));
  throw misfit(row, 'a row of a table is an object or an array. Map it to one first, as in (value) => ({ value }).');
}

/** Gives a function that lists a row's values in the order of `names`. What the row lacks is `undefined`. */
export function valueLister(names: readonly string[]): (row: unknown) => readonly unknown[] {
  const indexes = new Map(names.map((name, index) => [name, index]));
  return (row) => {
    if (Array.isArray(row)) {
      if (row.length === names.length) return row;
      throw misfit(row, `it has ${row.length} elements, but the columns are ${show(names)}. Give one for each.`);
    }
    const record = asRecord(row);
    const keys = Object.keys(record);
    const values: unknown[] = new Array(names.length).fill(undefined);
    for (let i = 0; i < keys.length; i++) {
      const index = keys[i] === names[i] ? i : indexes.get(keys[i]);
      if (index !== undefined) values[index] = record[keys[i]];
      else if (record[keys[i]] !== undefined) {
        const problem = `its field ${show(keys[i])} is not among the columns ${show(names)}.`;
        throw misfit(row, `${problem} Add it to the option columns, or map it away.`);
      }
    }
    return values;
  };
}
