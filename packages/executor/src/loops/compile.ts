const MAX_COMPILED = 512;
const compiled = new Map<string, unknown>();
let serial = 0;

/**
 * Compiles a function once per `key`. V8 keeps what it learns about a call site with the code, so each key gets code
 * of its own, and its call sites see one function each and inline it. Only fixed templates may go into `source`.
 */
export function compileOnce<Compiled>(key: string, parameters: readonly string[], source: () => string): Compiled {
  let found = compiled.get(key);
  if (found === undefined) {
    if (compiled.size === MAX_COMPILED) compiled.delete(compiled.keys().next().value as string);
    // The number keeps V8 from sharing code between equal sources.
    found = new Function(...parameters, `'use strict';\n${source()}\n//# sourceURL=kindling:generated/${serial++}`);
  } else compiled.delete(key);
  compiled.set(key, found);
  return found as Compiled;
}
