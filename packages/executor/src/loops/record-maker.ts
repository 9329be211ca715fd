import type { Column } from '../columns/column.js';
import { compileOnce } from './compile.js';

type RecordMaker = (
  names: readonly string[],
  fields: readonly Column[],
  prototype: object | undefined,
) => (row: number) => object;

/** Builds objects of one shape with a literal, whose computed keys run no setter and make `__proto__` a plain key. */
export function compileRecordMaker(shape: string, width: number, hasClass: boolean): RecordMaker {
  return compileOnce(`record ${shape}`, ['names', 'fields', 'prototype'], () => {
    const indexes = Array.from({ length: width }, (_, i) => i);
    const constants = indexes.map((i) => `const name${i} = names[${i}], field${i} = fields[${i}];`);
    const properties = indexes.map((i) => `[name${i}]: field${i}.at(row)`);
    return `${constants.join('\n')}
      return (row) => ({ ${hasClass ? '__proto__: prototype, ' : ''}${properties.join(', ')} });`;
  });
}
