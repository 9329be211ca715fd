import { compileOnce } from '#base/compile.js';
import { keyFor, MAX_LITERAL_FIELDS } from './record-maker.js';

type Reader<Source> = (source: Source) => unknown;

/**
 * Makes objects of one shape with a literal, which is several times as fast as setting their fields.
 * Field `i` is `readers[i](values[i])`, or the value itself where there is no reader.
 */
export function objectMaker<Value>(
  names: readonly string[],
  readers: readonly (Reader<Value> | undefined)[],
): (values: readonly Value[]) => object {
  if (names.length > MAX_LITERAL_FIELDS) {
    return (values) =>
      Object.fromEntries(names.map((name, i) => [name, readers[i] ? readers[i](values[i]) : values[i]]));
  }
  const shape = JSON.stringify(names.map((name, i) => [name, readers[i] !== undefined]));
  type Make = (given: typeof readers) => (values: readonly Value[]) => object;
  const make = compileOnce<Make>(`file row ${shape}`, {}, () => {
    const constants = names.map((_, i) => `const read${i} = readers[${i}];`);
    const fields = names.map((name, i) => `${keyFor(name)}: ${readers[i] ? `read${i}(values[${i}])` : `values[${i}]`}`);
    return `return (readers) => { ${constants.join('\n')}\nreturn (values) => ({ ${fields.join(', ')} }); };`;
  });
  return make(readers);
}
