/**
 * Starting the debugger takes long, since it reads every script. One stack frame in a script tells its name and its
 * hash. If a file of that name has that hash, all else can be learnt from the file.
 */
import { readFileSync } from 'node:fs';
import type { Runtime } from 'node:inspector';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crypto, inspector, load } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import type { Callable } from './callable.js';
import { framesBelow, framesOfErrorsIn } from './frames.js';
import { withGlobal } from './inspector.js';

export interface PlainScript {
  readonly url: string;
  readonly isModule: boolean;
  readonly text: string;
  readonly sourceMapUrl: string;
}

/** One stack in two forms. Only the inspector's has the scripts' IDs, and only the other has their hashes. */
interface Stack {
  readonly places: readonly Runtime.CallFrame[];
  readonly frames: readonly NodeJS.CallSite[];
}

const MAX_FRAMES = 64;
const LONGEST_PROBE_MS = 20;
const MODULE_SYNTAX = /^\s*(?:import|export)\b(?!\s*\()/m;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const LAST_LINE_NAMES_MAP = /\n\/\/# sourceMappingURL=([^\s'"`*]+)\s*$/;

/** Undefined unless the script is its file's text exactly, and is on the stack or has `fn` in it. */
export function plainScript(id: string, fn: Callable | undefined): PlainScript | undefined {
  const within = ({ places, frames }: Stack): Stack | undefined => {
    const own = places.filter(({ scriptId }) => scriptId === id);
    return own.length > 0 ? { places: own, frames } : undefined;
  };
  // Most functions are passed from the script that defines them.
  const stack =
    within({ places: placesOfThrow({ expression: 'throw 0' }), frames: framesBelow(plainScript, MAX_FRAMES) }) ??
    (fn && within(stackInside(fn)));
  return stack && scriptOn(stack);
}

/**
 * Calls a function with arguments that throw when they are used, in V8's mode that stops it before it changes anything.
 */
function stackInside(fn: Callable): Stack {
  const { proxy, revoke } = Proxy.revocable(() => {}, {});
  revoke();
  const params = { expression: '__kindlingProbe()', throwOnSideEffect: true, timeout: LONGEST_PROBE_MS };
  const probe = (): unknown => Reflect.apply(fn, proxy, [proxy, proxy, proxy, proxy]);
  let places: Stack['places'] = [];
  const frames = framesOfErrorsIn(() => (places = withGlobal('__kindlingProbe', probe, () => placesOfThrow(params))));
  return { places, frames };
}

/** It has a session of its own, since ending `Runtime` drops a session's objects. */
function placesOfThrow(params: Runtime.EvaluateParameterType): Stack['places'] {
  let places: Runtime.CallFrame[] | undefined;
  const session = new (inspector().Session)();
  session.connect();
  try {
    session.post('Runtime.enable');
    session.post('Runtime.evaluate', { ...params, silent: true }, (_, answer) => {
      places = answer?.exceptionDetails?.stackTrace?.callFrames;
    });
  } finally {
    session.disconnect();
  }
  return places ?? [];
}

/** All of the stack's places are in one script. */
function scriptOn({ places, frames }: Stack): PlainScript | undefined {
  const { url } = places[0];
  const file = url.startsWith('file:') && orUndefined(() => fileURLToPath(url));
  const text = file && orUndefined(() => readFileSync(file, 'utf8'));
  if (!text) return undefined;
  const map = LAST_LINE_NAMES_MAP.exec(text);
  // Only a parser could tell whether V8 has taken any other mention for a comment.
  if (/source(Mapping)?URL=/.test(text.slice(0, map?.index))) return undefined;

  const own = frames.filter((frame) => places.some((place) => isAt(frame, place, file)));
  const hash = crypto().hash('sha256', text);
  if (own.length === 0 || !own.every((frame) => frame.getScriptHash() === hash && isUnshifted(frame, text)))
    return undefined;
  // Node names an ES module by its URL, and a CommonJS one by its path. Other loaders may not.
  const isModule = !isAbsolute(own[0].getFileName()!);
  const looksLikeModule = file.endsWith('.mjs') || MODULE_SYNTAX.test(text);
  if (isModule !== looksLikeModule || !(isModule || file in load.cache)) return undefined;
  return { url, isModule, text, sourceMapUrl: map?.[1] ?? '' };
}

function isAt(frame: NodeJS.CallSite, { url, lineNumber, columnNumber }: Runtime.CallFrame, file: string): boolean {
  const name = frame.getFileName();
  const isSameLine = frame.getLineNumber() === lineNumber + 1;
  return (name === url || name === file) && isSameLine && frame.getColumnNumber() === columnNumber + 1;
}

/** `node:vm` can make a script start at any line and column. */
function isUnshifted(frame: NodeJS.CallSite, text: string): boolean {
  const lines = text.slice(0, frame.getPosition()).split(LINE_BREAK);
  return lines.length === frame.getLineNumber() && lines.at(-1)!.length + 1 === frame.getColumnNumber();
}
