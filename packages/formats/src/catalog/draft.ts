// The first pass of a save that infers its columns: it notes them, and keeps the rows as plain data in an object file.

import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { Field } from '#core/plan/file-formats.js';
import { cellText } from '../csv/writer.js';
import type { PartWriter, TableFormat } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { objectWriter } from '../objects/writer.js';
import { InferredType } from '../tables/inference.js';
import { asRecord, valueLister } from '../tables/rows.js';
import { MAX_FIELDS, tooManyFields, UNKNOWN } from '../tables/schema.js';

interface Observer {
  see(record: Record<string, unknown>, row: unknown): unknown;
  readonly fields: readonly Field[];
}

export function draftWriter(part: PartFile, table: TableFormat, classRegistry: ClassRegistry): PartWriter {
  const draft = objectWriter(part, classRegistry);
  const observer = table.type === 'csv' ? new NameObserver() : new InferredType();
  const recordOf = table.columns ? recordsOf(table.columns.map(([name]) => name)) : asRecord;
  return {
    write: (row) => draft.write(observer.see(recordOf(row), row)),
    finish: () => ({ ...draft.finish(), columns: observer.fields }),
  };
}

function recordsOf(names: readonly string[]): (row: unknown) => Record<string, unknown> {
  const valuesOf = valueLister(names);
  return (row) => Object.fromEntries(valuesOf(row).map((value, i) => [names[i], value]));
}

/** A column of CSV takes values of any type, so only the names matter. */
class NameObserver implements Observer {
  readonly #names = new Set<string>();

  get fields(): Field[] {
    return [...this.#names].map((name) => [name, UNKNOWN]);
  }

  see(record: Record<string, unknown>, row: unknown): unknown {
    const copy = { ...record };
    for (const name of Object.keys(copy)) {
      if (this.#names.add(name).size > MAX_FIELDS) throw tooManyFields('');
      const value = copy[name];
      const isKept = typeof value === 'string' || typeof value === 'number' || value?.constructor === Date;
      if (!isKept) copy[name] = cellText(value, name, row);
    }
    return copy;
  }
}
