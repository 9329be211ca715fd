import { Script } from 'node:vm';
import { isSandboxed } from '#base/sandbox.js';
import type { Code } from '../format/serialized-closure.js';

/** Runs revived code among the same globals as Kindling, at the positions that it had in its file. */
export function evaluate({ text, filename, lineOffset, columnOffset }: Code): unknown {
  if (!isSandboxed) return new Script(text, { filename, lineOffset, columnOffset }).runInThisContext();
  // `vm` cannot name the context that it is called from, and `eval` takes no position. So blanks push the user's
  // function to its place.
  const start = text.indexOf('yield(') + 'yield('.length;
  const blanks = lineOffset === 0 ? '' : '\n'.repeat(lineOffset) + ' '.repeat(Math.max(0, columnOffset + start));
  const name = filename.replace(/[\s'"]/g, encodeURIComponent);
  // biome-ignore lint/security/noGlobalEval: the code is the user's own function
  return globalThis.eval(`${text.slice(0, start)}${blanks}${text.slice(start)}\n//# sourceURL=${name}`);
}
