/**
 * Revived code keeps the positions that it had in the driver. Where that code was compiled, a source map remains to be
 * applied.
 */
import { findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { OWN_ROOT } from './packages.js';
import { type Script, UNMAPPED } from './scripts.js';

/** A place in the user's code. Lines and columns count from 1. */
export interface CallSite {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

const mappedScripts = new Map<string, Script>();
const sourceMaps = new WeakMap<Script, SourceMap | undefined>();
const FRAME = /^(\s+at (?:async )?(?:.*? \()?)(.+?\?unmapped):(\d+):(\d+)/gm;

/** The name under which a function of `script` appears in stacks. */
export function filenameFor(script: Script): string {
  const name = script.isModule ? script.url : (script.file ?? (script.url || '<anonymous>'));
  if (/(\?|%3F)unmapped$/.test(script.url)) return `${script.file}${UNMAPPED}`;
  const hasMap =
    script.sourceMapUrl.startsWith('data:') || (script.sourceMapUrl !== '' && findSourceMap(name) !== undefined);
  // V8's coverage goes by a script's name, and would credit the counts of revived code to the wrong lines of the file.
  if (!(hasMap || process.env.NODE_V8_COVERAGE) || script.file === undefined) return name;
  // The suffix also keeps this thread's own source map support from mapping a frame that will be mapped here.
  const marked = script.file + UNMAPPED;
  mappedScripts.set(marked, script);
  return marked;
}

/** Rewrites the frames of revived functions to point into the user's source. Call it in the thread that packed them. */
export function mapStack(stack: string): string {
  return stack.replace(FRAME, (frame, before: string, name: string, line: string, column: string) => {
    const script = mappedScripts.get(name);
    if (!script?.file) return frame;
    const at = originalPosition(script, Number(line), Number(column)) ?? { file: script.file, line, column };
    return `${before}${at.file}:${at.line}:${at.column}`;
  });
}

const OWN_PLACES = [OWN_ROOT, pathToFileURL(OWN_ROOT).href, 'kindling:generated', `${sep}piscina${sep}dist${sep}`];
/** Frames of Node and V8, which have no file. */
const BUILT_IN_FRAME = /^\s+at (.* \()?(node:|<anonymous>|index \d)/;

/** Leaves out Kindling's frames, and the built-in ones that none of the user's code called. */
export function withoutOwnFrames(stack: string): string {
  const kept: string[] = [];
  let isLeftOut = false;
  for (const line of stack.split('\n').reverse()) {
    const isOwn = /^\s+at /.test(line) && OWN_PLACES.some((place) => line.includes(place));
    isLeftOut = isOwn || ((isLeftOut || kept.length === 0) && BUILT_IN_FRAME.test(line));
    if (!isLeftOut) kept.unshift(line);
  }
  return kept.join('\n');
}

/** Nothing if no source map covers the position. */
export function originalPosition(script: Script, line: number, column: number): CallSite | undefined {
  if (script.file === undefined || script.sourceMapUrl === '') return undefined;
  const entry = sourceMapOf(script)?.findEntry(line - 1, column - 1);
  if (!entry || !('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  const file = sourcePath(entry.originalSource, script.file);
  return { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}

function sourcePath(source: string, file: string): string {
  if (isAbsolute(source)) return source;
  const url = new URL(source, pathToFileURL(file));
  return url.protocol === 'file:' ? fileURLToPath(url) : source;
}

function sourceMapOf(script: Script): SourceMap | undefined {
  if (!sourceMaps.has(script)) sourceMaps.set(script, readSourceMap(script));
  return sourceMaps.get(script);
}

function readSourceMap({ sourceMapUrl, url }: Script): SourceMap | undefined {
  if (!sourceMapUrl.startsWith('data:')) return findSourceMap(url);
  try {
    const json = Buffer.from(sourceMapUrl.slice(sourceMapUrl.indexOf(',') + 1), 'base64').toString();
    return new SourceMap(JSON.parse(json) as SourceMapPayload);
  } catch {
    // A broken map must not hide the error whose stack this is.
    return undefined;
  }
}
