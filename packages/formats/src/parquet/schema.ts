// The Parquet schema of a table's columns. Every field may be null.
import type { ParquetWriter } from 'hyparquet-writer';
import { KindlingError, show } from '#base/errors.js';
import type { Field, FieldType, ScalarType } from '#core/plan/file-formats.js';

type SchemaElement = ParquetWriter['schema'][number];
type Description = Omit<SchemaElement, 'name'>;

const STRING: Description = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };

const SCALARS: Readonly<Record<ScalarType | 'unknown', Description>> = {
  string: STRING,
  unknown: STRING,
  number: { type: 'DOUBLE' },
  int32: { type: 'INT32' },
  bigint: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
  bytes: { type: 'BYTE_ARRAY' },
  date: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
};

export function schemaOf(columns: readonly Field[]): SchemaElement[] {
  return [{ name: 'root', num_children: columns.length }, ...columns.flatMap(([name, type]) => elementsOf(name, type))];
}

function elementsOf(name: string, type: FieldType, repetition: 'OPTIONAL' | 'REQUIRED' = 'OPTIONAL'): SchemaElement[] {
  const own = { name, repetition_type: repetition };
  switch (type.kind) {
    case 'list':
      return [
        { ...own, converted_type: 'LIST', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        ...elementsOf('element', type.element),
      ];
    case 'map':
      return [
        { ...own, converted_type: 'MAP', num_children: 1 },
        { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
        ...elementsOf('key', type.key, 'REQUIRED'),
        ...elementsOf('value', type.value),
      ];
    case 'struct':
      if (type.fields.length === 0) {
        const message = `Cannot write the column ${show(name)}: it holds only empty objects, and a Parquet struct needs a field. Map them to null.`;
        throw new KindlingError('CANNOT_WRITE', message);
      }
      return [{ ...own, num_children: type.fields.length }, ...type.fields.flatMap((field) => elementsOf(...field))];
    default:
      return [{ ...own, ...SCALARS[type.kind] }];
  }
}
