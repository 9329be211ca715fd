import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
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

export const utf16 = (text) => Buffer.from(text, 'utf16le');
export const latin1 = (text) => Buffer.from(text, 'latin1');
