/**
 * Most functions are passed from the script that defines them, so that script is on the stack. If it is a plain file,
 * all about it can be learnt from there, at a fraction of the cost of starting the debugger.
 */
import { readFileSync } from 'node:fs';
import type { Runtime } from 'node:inspector';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crypto, inspector, load } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import { framesBelow } from './frames.js';

export interface RunningScript {
  readonly url: string;
  readonly isModule: boolean;
  readonly text: string;
}

const MAX_FRAMES = 64;
const MODULE_SYNTAX = /^\s*(?:import|export)\b(?!\s*\()/m;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** Undefined unless the script is on the stack, is its file's text exactly, and has no source map or other name. */
export function runningScript(id: string): RunningScript | undefined {
  const places = inspectorFrames().filter(({ scriptId }) => scriptId === id);
  const url = places[0]?.url;
  if (!url?.startsWith('file:')) return undefined;
  const file = orUndefined(() => fileURLToPath(url));
  const text = file && orUndefined(() => readFileSync(file, 'utf8'));
  if (!text || /source(Mapping)?URL=/.test(text)) return undefined;

  const frames = framesBelow(runningScript, MAX_FRAMES).filter((frame) =>
    places.some((place) => isAt(frame, place, file)),
  );
  const hash = crypto().hash('sha256', text);
  if (frames.length === 0 || !frames.every((frame) => frame.getScriptHash() === hash && isUnshifted(frame, text))) {
    return undefined;
  }
  // Node names an ES module by its URL, and a CommonJS one by its path. Other loaders may not.
  const isModule = !isAbsolute(frames[0].getFileName()!);
  const looksLikeModule = file.endsWith('.mjs') || MODULE_SYNTAX.test(text);
  return isModule === looksLikeModule && (isModule || file in load.cache) ? { url, isModule, text } : undefined;
}

/** The stack, with the scripts' IDs. It has a session of its own, since ending `Runtime` drops a session's objects. */
function inspectorFrames(): readonly Runtime.CallFrame[] {
  let frames: Runtime.CallFrame[] | undefined;
  const session = new (inspector().Session)();
  session.connect();
  try {
    session.post('Runtime.enable');
    session.post('Runtime.evaluate', { expression: 'throw 0', silent: true }, (_, answer) => {
      frames = answer?.exceptionDetails?.stackTrace?.callFrames;
    });
  } finally {
    session.disconnect();
  }
  return frames ?? [];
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
