import { BoundedCache } from './bounded-cache.js';

const compiled = new BoundedCache<string, unknown>(512);
let serial = 0;

/**
 * Runs a function body once per `key`, with `constants` in scope, and gives what it returned. V8 keeps what it learns
 * about a call site with the code, so each key gets code of its own, and its call sites see one function each and
 * inline it. Only fixed templates may go into `source`.
 */
export function compileOnce<Result>(key: string, constants: Record<string, unknown>, source: () => string): Result {
  return compiled.get(key, () => {
    // The number keeps V8 from sharing code between equal sources.
    const body = `'use strict';\n${source()}\n//# sourceURL=kindling:generated/${serial++}`;
    return new Function(...Object.keys(constants), body)(...Object.values(constants));
  }) as Result;
}

/**
 * The same function, as one that V8 cannot inline, since it inlines no proxy. V8 would otherwise optimize a kernel once
 * more within each caller, and again whenever a caller takes a new branch. That costs far more than the calls do.
 */
export const neverInlined = <Kernel extends (...args: never[]) => unknown>(kernel: Kernel): Kernel =>
  new Proxy(kernel, {});
