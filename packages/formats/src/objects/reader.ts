import { KindlingError } from '#base/errors.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { batchesOf } from '#columns/batches/column.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import type { SplitReader } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
import { damaged, framesOf } from './frames.js';

type Classes = ReadonlyMap<string, { readonly prototype: object }>;

/** Resolves a file's class IDs by name, among the classes that the user passed. No code comes from the file. */
class FileClassRegistry extends ClassRegistry {
  readonly #file: InputFile;
  readonly #classes: Classes;
  #names: ReadonlyMap<string, string> | undefined;

  constructor(file: InputFile, classes: Classes) {
    super();
    this.#file = file;
    this.#classes = classes;
  }

  override prototypeOf(classId: string): object {
    const { path } = this.#file;
    // The names are at the end of the file, and most files need none.
    this.#names ??= classNames(this.#file);
    const name = this.#names.get(classId);
    if (name === undefined) throw damaged(path, 'a row has a class that the file does not list');
    const found = this.#classes.get(name);
    if (found) return found.prototype;
    const all = [...new Set(this.#names.values())].join(', ');
    throw new KindlingError(
      'BAD_INPUT',
      `Cannot read ${path}: it holds instances of the class ${name}, and an object file holds no code. ` +
        `Pass the classes, as in objectFile(paths, { classes: [${all}] }).`,
    );
  }
}

function classNames(file: InputFile): Map<string, string> {
  for (const frame of framesOf(file)) {
    if (frame.isEnd) return new Map(Object.entries(JSON.parse(frame.payload().toString()).classes));
  }
  return new Map();
}

/** A block belongs to the split in which its frame starts. */
export function objectReader(classes: unknown = new Map()): SplitReader {
  return function* (file, { start, end }) {
    const classRegistry = new FileClassRegistry(file, classes as Classes);
    for (const frame of framesOf(file)) {
      if (frame.offset >= end) return;
      if (frame.offset < start) continue;
      const payload = frame.payload();
      if (!frame.isEnd) yield* batchesOf(decodeBlock(payload, classRegistry), 0, frame.rows);
    }
  };
}
