import type { Column } from '../columns/column.js';
import { compileOnce } from './compile.js';

type RecordMaker = (
  names: readonly string[],
  fields: readonly Column[],
  prototype: object | undefined,
) => (row: number) => object;

/**
 * Builds objects of one shape. Plain ones are filled in on a copy of a blank, which V8 does faster than it defines
 * computed keys. Neither way runs a setter, and both make `__proto__` a plain key.
 */
export function compileRecordMaker(shape: string, width: number, hasClass: boolean): RecordMaker {
  return compileOnce(`record ${shape}`, {}, () => {
    const each = (line: (i: number) => string): string => Array.from({ length: width }, (_, i) => line(i)).join('\n');
    const constants = each((i) => `const name${i} = names[${i}], field${i} = fields[${i}];`);
    const maker = hasClass
      ? `return (row) => ({ __proto__: prototype, ${each((i) => `[name${i}]: field${i}.at(row),`)} });`
      : `const blank = { ${each((i) => `[name${i}]: null,`)} };
        return (row) => {
          const record = { ...blank };
          ${each((i) => `record[name${i}] = field${i}.at(row);`)}
          return record;
        };`;
    return `return (names, fields, prototype) => { ${constants}\n${maker} };`;
  });
}
