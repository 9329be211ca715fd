/** The scripts that V8 has compiled in this thread: where a function comes from, and the text around it. */

import type { Debugger } from 'node:inspector';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BoundedCache } from '#base/bounded-cache.js';
import { defer } from '#base/timers.js';
import type { Callable } from './callable.js';
import { post, session } from './inspector.js';
import { plainScript } from './plain-script.js';

export interface Script {
  readonly id: string;
  readonly url: string;
  /** Undefined for code from `eval`, the REPL and Node itself. */
  readonly file: string | undefined;
  readonly isModule: boolean;
  readonly sourceMapUrl: string;
  readonly startLine: number;
  readonly startColumn: number;
}

export interface ScriptText {
  readonly text: string;
  readonly lineStarts: readonly number[];
}

/** Ends the name of revived code whose positions have yet to go through a source map. */
export const UNMAPPED = '?unmapped';

const scripts = new Map<string, Script>();
const texts = new BoundedCache<string, ScriptText>(64);
let isWatching = false;
let isListening = false;
/** Starting the debugger costs about as much as this many look-ups lose while it is on. */
const MAX_IDLE_LOOK_UPS = 100;
let idleLookUps = 0;

function fileOf(url: string): string | undefined {
  if (url.startsWith('file:')) return fileURLToPath(url.replace(/%3Funmapped$/, ''));
  return isAbsolute(url) ? url.replace(/\?.*$/, '') : undefined;
}

function record({ params }: { params: Debugger.ScriptParsedEventDataType }): void {
  const { scriptId: id, url, startLine, startColumn } = params;
  // The inspector's own calls are scripts too, and nameless ones need no record.
  if (url === '' || scripts.has(id)) return;
  const isModule = params.isModule ?? false;
  scripts.set(id, {
    id,
    url,
    file: fileOf(url),
    isModule,
    sourceMapUrl: params.sourceMapURL ?? '',
    startLine,
    startColumn,
  });
}

/** Only the debugger knows all scripts. It slows a program down, so it stays on just until the current code has run. */
function watch(): void {
  idleLookUps = 0;
  if (isWatching) return;
  if (!isListening) session().on('Debugger.scriptParsed', record);
  isListening = isWatching = true;
  post('Debugger.enable', { maxScriptsCacheSize: 0 });
  post('Debugger.setSkipAllPauses', { skip: true });
  defer(stopWatching);
}

function stopWatching(): void {
  // Turning the debugger off discards the counters of block coverage.
  if (!isWatching || process.env.NODE_V8_COVERAGE) return;
  isWatching = false;
  post('Debugger.disable');
}

const nameless = new BoundedCache<string, Script>(1024);

/** Most of the debugger's cost is in its first start, so after that this is not worth a try. */
function withoutDebugger(id: string, fn: Callable | undefined): Script | undefined {
  const found = isListening ? undefined : plainScript(id, fn);
  if (found === undefined) return undefined;
  const { url, isModule, text, sourceMapUrl } = found;
  scripts.set(id, { id, url, file: fileOf(url), isModule, sourceMapUrl, startLine: 0, startColumn: 0 });
  texts.get(id, () => withLines(text));
  return scripts.get(id);
}

/** It is quicker with `fn`, a function from that script. */
export function scriptById(id: string, fn?: Callable): Script {
  if (++idleLookUps === MAX_IDLE_LOOK_UPS) stopWatching();
  return (
    scripts.get(id) ??
    withoutDebugger(id, fn) ??
    nameless.get(id, () => {
      watch();
      return (
        scripts.get(id) ?? {
          id,
          url: '',
          file: undefined,
          isModule: false,
          sourceMapUrl: '',
          startLine: 0,
          startColumn: 0,
        }
      );
    })
  );
}

/**
 * In a thread, the debugger does not list the scripts that Node runs for each context, such as DOMException's. They
 * look like the user's code from `eval`, so the function's name is only a hint.
 */
export function mayBeUnlistedGlobal(fn: Callable, script: Script): boolean {
  return script.url === '' && Object.hasOwn(globalThis, fn.name);
}

/** The latest script that stacks call `name`. */
export function scriptNamed(name: string): Script | undefined {
  const find = (among: Script[]): Script | undefined =>
    among.findLast(({ url, file }) => url === name || file === name);
  return find([...scripts.values()]) ?? find(allScripts());
}

/** In the order in which they were compiled. */
export function allScripts(): Script[] {
  watch();
  return [...scripts.values()].sort((a, b) => Number(a.id) - Number(b.id));
}

export function textOf(script: Script): ScriptText {
  return texts.get(script.id, () => {
    watch();
    const params = { scriptId: script.id };
    return withLines(post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', params).scriptSource);
  });
}

function withLines(text: string): ScriptText {
  const lineStarts = [0];
  for (const match of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) lineStarts.push(match.index + match[0].length);
  return { text, lineStarts };
}

export interface Position {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

/**
 * Where `source` starts. V8's location for a function is somewhere inside: its parameters, or a class's constructor.
 */
export function startOf(source: string, script: Script, location: Debugger.Location): Position {
  const { text, lineStarts } = textOf(script);
  let line = location.lineNumber - script.startLine;
  const inside = lineStarts[line] + (location.columnNumber ?? 0) - (line === 0 ? script.startColumn : 0);
  const offset = text.lastIndexOf(source, inside);
  if (offset < 0 || Number.isNaN(inside)) return { offset: 0, line: location.lineNumber, column: 0 };
  while (lineStarts[line] > offset) line--;
  const column = offset - lineStarts[line] + (line === 0 ? script.startColumn : 0);
  return { offset, line: line + script.startLine, column };
}

/** The file against which `require` and `import()` in this script resolve. */
export function baseFileOf(script: Script): string {
  return script.file ?? join(process.cwd(), '[eval]');
}
