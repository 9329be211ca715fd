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

const CHECKSUM_BYTES = 4;
/** A cache holds the functions that have run so far, so it is written anew after each of these numbers of tasks. */
const SAVED_AFTER = [1, 2, 4, 8];

const HERE = dirname(fileURLToPath(import.meta.url));
const nodeRequire = createRequire(import.meta.url);

/** Only Node's own loader serves source maps, coverage, and a test runner's sandbox. */
const isEnabled =
  !process.env.NODE_DISABLE_COMPILE_CACHE &&
  !process.env.NODE_V8_COVERAGE &&
  !process.sourceMapsEnabled &&
  !isSandboxed;

const unsaved = new Set<{ readonly entry: Entry; readonly script: Script; tasks: number }>();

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
  const cachedData = read(entry);
  const wrapped = `(function (exports, require, module, __filename, __dirname) { ${source}\n})`;
  const script = new Script(wrapped, { filename: file, cachedData });
  if (cachedData === undefined || script.cachedDataRejected) unsaved.add({ entry, script, tasks: 0 });
  return script;
}

function read({ path, sourceChecksum }: Entry): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const data = bytes.subarray(0, -CHECKSUM_BYTES);
    return bytes.readUInt32LE(data.length) === crc32(data, sourceChecksum) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Call it after each task. It does nothing unless a file was loaded without a cache. */
export function saveCodeCaches(): void {
  for (const each of unsaved) {
    if (!SAVED_AFTER.includes(++each.tasks)) continue;
    if (!tryWrite(each.entry, each.script) || each.tasks === SAVED_AFTER.at(-1)) unsaved.delete(each);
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
      const bytes = Buffer.concat([script.createCachedData(), Buffer.alloc(CHECKSUM_BYTES)]);
      const end = bytes.length - CHECKSUM_BYTES;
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
