import { compileOnce } from '#base/compile.js';
import type { Column } from '../batches/column.js';

type RecordMaker = (fields: readonly Column[], prototype: object | undefined) => (row: number) => object;

/**
 * A name enters the code only as JSON's string, which is a string literal whatever it holds. Computed keys would keep
 * it out altogether, but are several times as slow. Only they can make `__proto__` a plain key.
 */
export const keyFor = (name: string): string => (name === '__proto__' ? "['__proto__']" : JSON.stringify(name));

/** Builds objects of one shape with a literal, which runs no setter. */
export function compileRecordMaker(shape: string, names: readonly string[], hasClass: boolean): RecordMaker {
  return compileOnce(`record ${shape}`, {}, () => {
    const columns = names.map((_, i) => `const field${i} = fields[${i}];`);
    const members = names.map((name, i) => `${keyFor(name)}: field${i}.at(row)`);
    if (hasClass) members.unshift('__proto__: prototype');
    return `return (fields, prototype) => { ${columns.join('\n')}\nreturn (row) => ({ ${members.join()} }); };`;
  });
}
