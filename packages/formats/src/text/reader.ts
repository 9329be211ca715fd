import type { TextSettings } from '#core/plan/file-formats.js';
import type { SplitReader } from '../io/format.js';
import { TextInput } from './input.js';
import { LineFinder } from './line-finder.js';

export function lineReader(settings: TextSettings): SplitReader {
  return function* (file, split, report) {
    const input = new TextInput(file, settings, report);
    const range = input.rangeOf(split);
    if (range === undefined) return;
    const finder = new LineFinder();
    for (const chunk of input.chunks(range, { scans: true }))
      yield { rows: finder.linesOf(chunk), from: 0, to: finder.count };
  };
}
