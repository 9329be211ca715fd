import { KindlingError } from '#base/errors.js';
import { findStored, isFunctionName } from '#closures/classes/class-names.js';
import type { Callable } from '#closures/inspection/callable.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { batchesOf } from '#columns/batches/column.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import type { SplitReader } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
import { damaged, framesOf, tooNew } from './frames.js';
import { ROWS_VERSION, VERSION } from './layout.js';

type Classes = ReadonlyMap<string, Callable>;

/** Resolves a file's class IDs by name, among the classes that the user passed. No code comes from the file. */
class FileClassRegistry extends ClassRegistry {
  readonly #file: InputFile;
  readonly #classes: Classes;
  readonly #found = new Map<string, object>();
  #names: ReadonlyMap<string, string> | undefined;

  constructor(file: InputFile, classes: Classes) {
    super();
    this.#file = file;
    this.#classes = classes;
  }

  override prototypeOf(classId: string): object {
    if (!this.#found.has(classId)) this.#found.set(classId, this.#find(classId));
    return this.#found.get(classId)!;
  }

  #find(classId: string): object {
    const { path } = this.#file;
    // The names are at the end of the file, and most files need none.
    this.#names ??= classNames(this.#file);
    const name = this.#names.get(classId);
    if (name === undefined) throw damaged(path, 'a row has a class that the file does not list');
    const found = findStored(name, this.#classes);
    if (found) return found;
    if (isFunctionName(name)) {
      throw new KindlingError(
        'BAD_INPUT',
        `Cannot read ${path}: its instances hold a function of their package's that is not loaded here. Use the ` +
          'version of the package that wrote the file, and load its locales or plug-ins in the option `setup`.',
      );
    }
    const all = [...new Set(this.#names.values())].filter((each) => !isFunctionName(each)).join(', ');
    throw new KindlingError(
      'BAD_INPUT',
      `Cannot read ${path}: it holds instances of the class ${name}, and an object file holds no code. ` +
        `Pass the classes, as in objectFile(paths, { classes: [${all}] }). For a package's classes, pass what you import from it.`,
    );
  }
}

function classNames(file: InputFile): Map<string, string> {
  for (const frame of framesOf(file)) {
    if (!frame.isEnd) continue;
    const { version = VERSION, classes } = JSON.parse(frame.payload().toString());
    if (version > ROWS_VERSION) throw tooNew(file.path, version, ROWS_VERSION);
    return new Map(Object.entries(classes));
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
