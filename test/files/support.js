import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { readerFor } from '../../dist/formats/src/catalog/formats.js';
import { InputFile } from '../../dist/formats/src/io/input-file.js';
import { ReadReport } from '../../dist/formats/src/io/read-report.js';
import { scratchFolder } from '../support/scratch.js';

/** The path of a new file with this content. */
export const fileOf = (content, name = 'input') => join(scratchFolder({ [name]: content }), name);

/** A path at which nothing exists yet. */
export const newFolder = () => join(scratchFolder(), 'out');

export const failure = (code, message) => ({ code, message: expect.stringMatching(message) });

/** Gives a list that takes the warnings of the current test, which are then not printed. */
export function watchWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message, { code }) => {
    warnings.push({ code, message });
  });
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

let versions = 0;

/** Opens bytes with the reader alone. `bytesRead` counts what it takes, at most `mostBytes` at a time. */
export async function openBytes(format, bytes, { projection, ranges, mostBytes = Infinity, ...source } = {}) {
  const opened = { report: new ReadReport(false), bytesRead: 0 };
  const readInto = (target, offset) => {
    const length =
      offset < bytes.length ? bytes.copy(target, 0, offset, Math.min(bytes.length, offset + mostBytes)) : 0;
    opened.bytesRead += length;
    return length;
  };
  const { path = 'data', version = String(versions++) } = source;
  const read = await readerFor(format, { projection, ranges });
  const input = new InputFile({ path, size: bytes.length, version, readInto });
  opened.batches = read(input, { start: 0, end: Infinity }, opened.report);
  opened.rows = (function* () {
    for (const { rows, from, to } of opened.batches) yield* rows.slice(from, to);
  })();
  return opened;
}

export const utf16 = (text) => Buffer.from(text, 'utf16le');
export const latin1 = (text) => Buffer.from(text, 'latin1');
