// What the compiled steps and the compiled combiners share: writing a loop until it settles, and making it a function.
import { debuglog } from 'node:util';
import { compileOnce, neverInlined } from '#base/compile.js';
import { RUNTIME } from '../evaluator/runtime.js';
import { Emitter, Hints, JUMPED, Unsupported } from '../values/emitter.js';
import { RESTART } from '../values/objects.js';
import { inputName, LITERALS } from '../values/value.js';

/** Each attempt widens a form or makes an object mutable, and few functions need more than a handful. */
const MAX_ATTEMPTS = 40;

const debug = debuglog('kindling');

/** Calls `write` until its hints hold still. Throws `Unsupported` if the code cannot be compiled. */
export function writeUntilSettled<Result>(write: (out: Emitter) => Result): {
  readonly out: Emitter;
  readonly result: Result;
} {
  const hints = new Hints();
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const out = new Emitter(hints);
    try {
      const result = write(out);
      if (!out.isStale) return { out, result };
    } catch (thrown) {
      if (thrown === RESTART || out.isStale) continue;
      if (thrown instanceof RangeError) break;
      // Every way through the code bails out.
      throw thrown === JUMPED ? Object.assign(new Unsupported(), { place: out.obstacles[0] }) : thrown;
    }
  }
  throw new Unsupported();
}

/** Declares those of the numbered names that `code` mentions, as the items of `list`. */
export function declarationsOf(prefix: string, list: string, code: string): string {
  // After one dot it would be a field's name, and after three it is spread.
  const names = new Set(code.match(new RegExp(`(?<![\\w"]|[^.]\\.)${prefix}\\d+\\b`, 'g')));
  return [...names].map((name) => `const ${name} = ${list}[${name.slice(prefix.length)}];`).join('\n');
}

function indented(source: string): string {
  let depth = 0;
  const lines = source.split('\n').map((line) => line.trim());
  return lines
    .filter((line) => line !== '')
    .map((line) => {
      if (line.startsWith('}')) depth--;
      const text = '  '.repeat(Math.max(0, depth)) + line;
      if (line.endsWith('{')) depth++;
      return text;
    })
    .join('\n');
}

/** A loop, as it is written around the statements for one row. */
export interface KernelSource {
  /** Names it in the debug log. */
  readonly title: string;
  readonly name: string;
  readonly parameters: string;
  readonly body: string;
  /** Tells apart the loops that have the same text, but arrays of other types. */
  readonly types: unknown;
}

/**
 * A thread makes one function of each source, and all tasks share it. Only then does V8 take the function's scratch
 * arrays for constants, and keep its optimized code from one task to the next.
 */
export function instantiate<Kernel extends object>(out: Emitter, source: KernelSource): Kernel {
  const { title, name, parameters, body, types } = source;
  const { dictionary } = out.literals;
  const code = [
    ...out.prelude,
    `return function ${name}(constants, ${parameters}) {`,
    declarationsOf('k', 'constants', body),
    dictionary ? `const ${inputName(LITERALS)} = constants[${out.constants.push(dictionary) - 1}];` : '',
    body,
    '};',
  ].join('\n');
  const kernel = compileOnce<(constants: readonly unknown[]) => unknown>(
    `${JSON.stringify(types)} ${code}`,
    RUNTIME,
    () => {
      if (debug.enabled) debug('%s', `compiled ${title}\n${indented(code)}`);
      return code;
    },
  );
  return neverInlined(kernel.bind(undefined, out.constants)) as Kernel;
}
