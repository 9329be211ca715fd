// Readers that make one row of each file.
import { constants } from 'node:buffer';
import { KindlingError } from '#base/errors.js';
import { batchOf } from '#columns/batches/row-batches.js';
import type { Decoding } from '#core/plan/file-formats.js';
import type { SplitReader } from '../io/format.js';
import { TextInput } from './input.js';

const MAX_BINARY_BYTES = 2 ** 31 - 1;

function tooLarge(path: string, limit: string, wayOut: string): KindlingError {
  return new KindlingError('TOO_LARGE', `Cannot read ${path} as one row: it has more than ${limit}. ${wayOut}`);
}

export function wholeTextReader(decoding: Decoding): SplitReader {
  return (file, _split, report) => {
    const most = constants.MAX_STRING_LENGTH;
    const chunks: string[] = [];
    let length = 0;
    for (const text of new TextInput(file, { ...decoding, maxLineBytes: most - (1 << 20) }, report).all()) {
      length += text.length;
      if (length > most)
        throw tooLarge(
          file.path,
          `${most} characters`,
          'Read its lines with textFile() or, if it is a JSON array, its elements with jsonFile().',
        );
      chunks.push(text);
    }
    report.bytesRead += file.size;
    return [batchOf([[file.path, chunks.join('')]])];
  };
}

export const readBinary: SplitReader = (file, _split, report) => {
  if (file.size > MAX_BINARY_BYTES) {
    throw tooLarge(
      file.path,
      '2 GiB',
      'Read it with binaryRecords(), or pass its path to parallelize() and stream it in mapPartitions().',
    );
  }
  // Some files have content but no size.
  const bytes =
    file.size > 0
      ? file.read(0, file.size)
      : Buffer.concat(Array.from(file.chunks(0, Infinity), (chunk) => Buffer.from(chunk)));
  report.bytesRead += file.size;
  return [batchOf([[file.path, bytes]])];
};
