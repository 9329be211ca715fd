/**
 * Loads CommonJS files with V8's code cache, which spares every thread their parsing and compiling. The caches are
 * kept inside the package, where only those can write who could change its code anyway. Without them all still works.
 */
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { isMainThread, threadId } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import { isSandboxed } from './sandbox.js';

interface Entry {
  readonly path: string;
  /** Stands for V8's version and flags, which a program can change as it runs. */
  readonly tag: number;
  /** V8 checks only the length of the source, and trusts the rest. */
  readonly sourceChecksum: number;
}

/** A cache ends with its writer's `work`, and a checksum. */
const CHECKSUM_BYTES = 4;
const TRAILER_BYTES = 4 + CHECKSUM_BYTES;
/**
 * A cache holds only the functions that its writers have run, so a thread that has done twice the work writes it anew.
 * A task counts as one, and so does each stretch of this length within it.
 */
const MS_PER_WORK = 50;
/** A thread that has done so much has run all that matters. */
const AMPLE_WORK = 64;

const HERE = dirname(fileURLToPath(import.meta.url));
const nodeRequire = createRequire(import.meta.url);

/** Only Node's own loader serves source maps, coverage, and a test runner's sandbox. */
const isEnabled =
  !process.env.NODE_DISABLE_COMPILE_CACHE &&
  !process.env.NODE_V8_COVERAGE &&
  !process.sourceMapsEnabled &&
  !isSandboxed;

/** `due` is the work at which each is to be written. */
const unsaved = new Set<{ readonly entry: Entry; readonly script: Script; due: number }>();
let work = 0;

/** The `require` of the bundle's files. The build sets it. */
export function requireChunk(id: string): unknown {
  return id.startsWith('./') ? requireCached(join(HERE, id)) : nodeRequire(id);
}

/** Their `import()`, which would not work in a cached script. The build sets that too. */
export async function importModule(name: string): Promise<unknown> {
  // Jest allows no `import()` by default.
  return isSandboxed ? nodeRequire(name) : import(name);
}

/** Like `require`, for the real path of a CommonJS file that has no `import()`. */
export function requireCached(file: string): unknown {
  if (!isEnabled) return nodeRequire(file);
  const known = nodeRequire.cache[file];
  if (known) return known.exports;
  const run = compile(file).runInThisContext();
  const module = Object.assign(new Module(file), { filename: file });
  nodeRequire.cache[file] = module;
  try {
    run.call(module.exports, module.exports, createRequire(file), module, file, dirname(file));
  } catch (error) {
    delete nodeRequire.cache[file];
    throw error;
  }
  module.loaded = true;
  return module.exports;
}

function compile(file: string): Script {
  const source = readFileSync(file);
  const tag = cachedDataVersionTag();
  // The driver and the threads run different parts of the same files.
  const name = `${basename(file)}.${isMainThread ? 'driver' : 'thread'}`;
  const entry: Entry = {
    path: join(HERE, '../code-cache', `${process.version}-${process.arch}-${tag}`, name),
    tag,
    // The cache holds the file's path as well, for stacks.
    sourceChecksum: crc32(source, crc32(file)),
  };
  const cache = read(entry);
  const wrapped = `(function (exports, require, module, __filename, __dirname) { ${source}\n})`;
  const script = new Script(wrapped, { filename: file, cachedData: cache?.data });
  const saved = cache === undefined || script.cachedDataRejected ? 0 : cache.work;
  if (saved < AMPLE_WORK) unsaved.add({ entry, script, due: 2 * saved });
  return script;
}

function read({ path, sourceChecksum }: Entry): { data: Buffer; work: number } | undefined {
  try {
    const bytes = readFileSync(path);
    const checked = bytes.subarray(0, -CHECKSUM_BYTES);
    if (bytes.readUInt32LE(checked.length) !== crc32(checked, sourceChecksum)) return undefined;
    const data = bytes.subarray(0, -TRAILER_BYTES);
    return { data, work: bytes.readFloatLE(data.length) };
  } catch {
    return undefined;
  }
}

/** Call it after each task, with the time that it took. */
export function saveCodeCaches(taskMs: number): void {
  work += 1 + Math.floor(taskMs / MS_PER_WORK);
  for (const each of unsaved) {
    if (work < each.due) continue;
    each.due = 2 * work;
    if (!tryWrite(each.entry, each.script) || work >= AMPLE_WORK) unsaved.delete(each);
  }
}

function tryWrite({ path, tag, sourceChecksum }: Entry, script: Script): boolean {
  try {
    // Another user, such as root, would leave files that the owner cannot remove.
    if (tag !== cachedDataVersionTag() || statSync(HERE).uid !== (process.geteuid?.() ?? 0)) return false;
    mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
    const partial = `${path}.${process.pid}-${threadId}.partial`;
    // Opened first, so that a read-only install does not pay for making the cache.
    writeFileSync(partial, '', { mode: 0o644 });
    try {
      const bytes = Buffer.concat([script.createCachedData(), Buffer.alloc(TRAILER_BYTES)]);
      const end = bytes.writeFloatLE(work, bytes.length - TRAILER_BYTES);
      bytes.writeUInt32LE(crc32(bytes.subarray(0, end), sourceChecksum), end);
      writeFileSync(partial, bytes);
      renameSync(partial, path);
    } finally {
      if (existsSync(partial)) unlinkSync(partial);
    }
    return true;
  } catch {
    return false;
  }
}
