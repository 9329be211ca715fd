import { compileOnce } from '#base/compile.js';
import type { Column } from './column.js';

type RecordMaker = (fields: readonly Column[], prototype: object | undefined) => (row: number) => object;

/** Wider objects are slow to compile, and V8 keeps them as dictionaries anyway. */
export const MAX_LITERAL_FIELDS = 1000;

/**
 * A name enters the code only as JSON's string, which is a string literal whatever it holds. Computed keys would keep
 * it out altogether, but are several times as slow. Only they can make `__proto__` a plain key.
 */
export const keyFor = (name: string): string => (name === '__proto__' ? "['__proto__']" : JSON.stringify(name));

/** Builds objects of one shape with a literal, which runs no setter. */
export function recordMaker(
  names: readonly string[],
  fields: readonly Column[],
  prototype: object | undefined,
): (row: number) => object {
  if (names.length > MAX_LITERAL_FIELDS && prototype === undefined) {
    return (row) => Object.fromEntries(names.map((name, i) => [name, fields[i].at(row)]));
  }
  const key = `record ${prototype === undefined ? 'plain' : 'instance'} ${JSON.stringify(names)}`;
  return compileOnce<RecordMaker>(key, {}, () => {
    const columns = names.map((_, i) => `const field${i} = fields[${i}];`);
    const members = names.map((name, i) => `${keyFor(name)}: field${i}.at(row)`);
    if (prototype !== undefined) members.unshift('__proto__: prototype');
    return `return (fields, prototype) => { ${columns.join('\n')}\nreturn (row) => ({ ${members.join()} }); };`;
  })(fields, prototype);
}
