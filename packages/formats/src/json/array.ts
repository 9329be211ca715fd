// Reads the elements of a file that is one JSON array.
import type { JsonFormat } from '#core/plan/file-formats.js';
import type { ReadHints, SplitReader } from '../io/format.js';
import { TextInput } from '../text/input.js';
import { ElementLines } from './element-lines.js';
import { ValueReader } from './reader.js';

/** Where an element starts cannot be told from the middle of a file, so the first split has them all. */
export function jsonArrayReader(format: JsonFormat, hints: ReadHints): SplitReader {
  return function* (file, split, report) {
    if (split.start > 0) return;
    const { path } = file;
    const input = new TextInput(file, format, report);
    const elements = new ElementLines(path, format.maxLineBytes);
    const reader = new ValueReader(format, hints, file.size, (index, fault) => {
      const place = (): string => elements.placeOf(index);
      // The indentation of an element that had many lines would fill the message.
      report.reject({ ...fault, path, place, text: fault.text.replace(/\s+/g, ' ').trim() });
    });
    for (const chunk of input.chunks({ from: input.firstByte, to: Infinity }, reader, elements)) {
      yield* reader.batchesOf(chunk);
      elements.forgetBefore(reader.lines);
    }
  };
}
