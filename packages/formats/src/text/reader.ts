import { batchOf } from '#columns/batches/row-batches.js';
import type { TextSettings } from '#core/plan/file-formats.js';
import type { SplitReader } from '../io/format.js';
import { TextInput } from './input.js';
import { splitLines } from './lines.js';

export function lineReader(settings: TextSettings): SplitReader {
  return function* (file, split, report) {
    const input = new TextInput(file, settings, report);
    const range = input.rangeOf(split);
    if (range) for (const text of input.read(range)) yield batchOf(splitLines(text));
  };
}
