// The Parquet schema of a table's columns, with the numbers of parquet.thrift. Every field may be null.
import { KindlingError, show } from '#base/errors.js';
import type { Field, FieldType, ScalarType } from '#core/plan/file-formats.js';
import type { Struct } from './thrift.js';

export type Kind = FieldType['kind'];

const Physical = { boolean: 0, int32: 1, int64: 2, double: 5, byteArray: 6 } as const;
const Repetition = { required: 0, optional: 1, repeated: 2 } as const;
const Converted = { utf8: 0, map: 1, list: 3, timestampMillis: 9 } as const;

interface Element {
  readonly type?: number;
  readonly children?: number;
  readonly converted?: number;
  readonly logical?: Struct;
}

const STRING: Element = { type: Physical.byteArray, converted: Converted.utf8 };
const TIMESTAMP_UTC_MILLIS: Struct = { 8: { 1: true, 2: { 1: {} } } };

const SCALARS: Readonly<Record<ScalarType | 'unknown', Element>> = {
  string: STRING,
  unknown: STRING,
  number: { type: Physical.double },
  int32: { type: Physical.int32 },
  bigint: { type: Physical.int64 },
  boolean: { type: Physical.boolean },
  bytes: { type: Physical.byteArray },
  date: { type: Physical.int64, converted: Converted.timestampMillis, logical: TIMESTAMP_UTC_MILLIS },
};

export const physicalTypeOf = (kind: Kind): number | undefined => SCALARS[kind as ScalarType].type;

function element(
  name: string,
  repetition: number | undefined,
  { type, children, converted, logical }: Element,
): Struct {
  return { 1: type, 3: repetition, 4: name, 5: children, 6: converted, 10: logical };
}

export function schemaOf(columns: readonly Field[]): Struct[] {
  const root = element('root', undefined, { children: columns.length });
  return [root, ...columns.flatMap(([name, type]) => elementsOf(name, type))];
}

function elementsOf(name: string, type: FieldType, repetition: number = Repetition.optional): Struct[] {
  switch (type.kind) {
    case 'list':
      return [
        element(name, repetition, { converted: Converted.list, children: 1 }),
        element('list', Repetition.repeated, { children: 1 }),
        ...elementsOf('element', type.element),
      ];
    case 'map':
      return [
        element(name, repetition, { converted: Converted.map, children: 1 }),
        element('key_value', Repetition.repeated, { children: 2 }),
        ...elementsOf('key', type.key, Repetition.required),
        ...elementsOf('value', type.value),
      ];
    case 'struct':
      if (type.fields.length === 0) {
        const message = `Cannot write the column ${show(name)}: it holds only empty objects, and a Parquet struct needs a field. Map them to null.`;
        throw new KindlingError('CANNOT_WRITE', message);
      }
      return [
        element(name, repetition, { children: type.fields.length }),
        ...type.fields.flatMap((field) => elementsOf(...field)),
      ];
    default:
      return [element(name, repetition, SCALARS[type.kind])];
  }
}

/** Where a field lies in the schema. */
export interface Place {
  /** The field that holds it. The row has none. */
  readonly parent: Place | undefined;
  readonly path: readonly string[];
  /** The definition level at which it is not null. */
  readonly definition: number;
  /** How many lists and maps it is in. */
  readonly repetition: number;
}

export const ROW_PLACE: Place = { parent: undefined, path: [], definition: 0, repetition: 0 };

/** The place of a struct's field, a list's `element`, or a map's `key` or `value`. */
export function placeIn(parent: Place, kind: Kind, name: string): Place {
  const { path, definition, repetition } = parent;
  if (kind === 'struct') return { parent, path: [...path, name], definition: definition + 1, repetition };
  return {
    parent,
    path: [...path, kind === 'list' ? 'list' : 'key_value', name],
    definition: definition + (name === 'key' ? 1 : 2),
    repetition: repetition + 1,
  };
}

/** What a type is made of, under the names that `placeIn` takes. */
export function partsOf(type: FieldType): readonly Field[] {
  if (type.kind === 'list') return [['element', type.element]];
  if (type.kind === 'map') return Object.entries({ key: type.key, value: type.value });
  return type.kind === 'struct' ? type.fields : [];
}
