// Finds the objects that a path names, by the same rules as on a disk. A folder is what keys have before a slash.
import { posix } from 'node:path';
import type { CsvType } from '#core/plan/file-formats.js';
import type { FileState } from '#core/plan/ops.js';
import { columnOfFolder, typeInNote } from '#formats/tables/folder-names.js';
import { expandBraces, hasWildcard, stepPattern } from '../common/glob-syntax.js';
import { filesOf, notFound, type Tree } from '../common/listing.js';
import { isHidden } from '../common/names.js';
import type { Listing, ListOptions } from '../common/store.js';
import { errorOf } from '../remote/failures.js';
import { all, type Steps } from '../remote/steps.js';
import { Bucket, type Objects, partsOf, prefixOf } from './bucket.js';

/** Hadoop's older clients mark a folder by an empty object beside it. */
const FOLDER_MARKER = /_\$folder\$$/;

/** The keys that have been listed so far. A folder's key ends in a slash, since an object may have the same name. */
class Keys {
  readonly #bucket: Bucket;
  readonly #files = new Map<string, FileState>();
  readonly #names = new Map<string, Set<string>>();
  /** The prefixes that have been listed, and whether to any depth. */
  readonly #listed = new Map<string, boolean>();

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  /** Those of folders end in a slash. */
  namesIn(folder: string): string[] {
    return [...(this.#names.get(folder) ?? [])];
  }

  has(key: string): boolean {
    return this.#files.has(key) || this.#names.has(key);
  }

  *list(folder: string, start: string, deep: boolean): Steps<void> {
    if (this.#listed.get(folder) === true || (this.#listed.has(folder) && !deep)) return;
    for (let end = folder.length; end > 0; ) {
      end = end > 1 ? folder.lastIndexOf('/', end - 2) + 1 : 0;
      if (this.#listed.get(folder.slice(0, end))) return;
    }
    const prefix = folder + start;
    if (this.#listed.get(prefix) === deep) return;
    this.add(yield* this.#bucket.list(prefix, deep));
    this.#listed.set(prefix, deep || this.#listed.get(prefix) === true);
  }

  add({ files, prefixes }: Objects): void {
    for (const prefix of prefixes) this.#addName(prefix);
    for (const [key, state] of files) {
      if (state.size === 0 && FOLDER_MARKER.test(key)) continue;
      if (!key.endsWith('/')) this.#files.set(key, state);
      this.#addName(key);
    }
    // Other tools mark a folder by an empty object of the same name.
    for (const [key, { size }] of files) {
      if (size > 0 || !this.#names.has(`${key}/`)) continue;
      const start = key.lastIndexOf('/') + 1;
      this.#files.delete(key);
      this.#names.get(key.slice(0, start))?.delete(key.slice(start));
    }
  }

  #addName(key: string): void {
    if (key.endsWith('/') && !this.#names.has(key)) this.#names.set(key, new Set());
    const folder = key.slice(0, key.length > 1 ? key.lastIndexOf('/', key.length - 2) + 1 : 0);
    if (!this.#names.has(folder) && folder !== '') this.#addName(folder);
    this.#names.set(folder, (this.#names.get(folder) ?? new Set<string>()).add(key.slice(folder.length)));
  }

  /** The same, by paths. */
  get tree(): Tree {
    const keyOf = (path: string): string => partsOf(path).key;
    const folderOf = (path: string, name: string): string => {
      const plain = prefixOf(path) + name;
      return this.#files.has(keyOf(plain)) || !this.#names.has(`${keyOf(plain)}/`) ? plain : `${plain}/`;
    };
    return {
      // A folder keeps its slash only where an object has its name.
      namesIn: (path) =>
        this.namesIn(keyOf(path)).map((name) =>
          name.length > 1 && !this.#files.has(keyOf(path) + name.slice(0, -1)) ? name.replace(/\/$/, '') : name,
        ),
      join: folderOf,
      at: (path) => {
        const state = this.#files.get(keyOf(path));
        if (state === undefined) return 'folder';
        const { size, modified } = state;
        return () => ({ path, size, modified, version: this.#bucket.versionOf(keyOf(path), state) });
      },
    };
  }
}

/** Adds the keys that `steps` match within a folder. Only what a step may match is listed. */
function* match(keys: Keys, folder: string, steps: readonly string[], matches: Set<string>): Steps<void> {
  const [step, ...rest] = steps;
  if (!hasWildcard(step) && rest.length > 0 && rest[0] !== '')
    return yield* match(keys, `${folder}${step}/`, rest, matches);
  yield* keys.list(folder, /^[^*?[\\]*/.exec(step)?.[0] ?? '', step === '**');
  const isLast = rest.length === 0 || (rest.length === 1 && rest[0] === '');
  const pattern = stepPattern(step, false);
  const bare = (name: string): string => name.replace(/\/$/, '');
  // As on a disk, a name that exists is taken literally.
  const exact = /[*?]/.test(step) ? [] : keys.namesIn(folder).filter((name) => bare(name) === step);
  const fits = (name: string): boolean => !isHidden(name) && pattern.test(name);
  const names = exact.length > 0 ? exact : keys.namesIn(folder).filter((name) => fits(bare(name)));
  const further: Steps<void>[] = step === '**' && !isLast ? [match(keys, folder, rest, matches)] : [];
  for (const name of names) {
    if (isLast) matches.add(folder + name);
    if (!name.endsWith('/')) continue;
    if (step === '**' || !isLast) further.push(match(keys, folder + name, step === '**' ? steps : rest, matches));
    else further.push(keys.list(folder + name, '', false));
  }
  yield* all(further);
}

/** A save notes the types at the top of its output, of which a reader may be given only a part. */
function* typesAbove(keys: Keys, folder: string): Steps<(readonly [string, CsvType])[]> {
  const folders = [folder];
  while (columnOfFolder(posix.basename(folders[0]))) folders.unshift(folders[0].replace(/[^/]*\/$/, ''));
  yield* all(folders.map((each) => keys.list(each, '_', false)));
  return folders.flatMap((each) => keys.namesIn(each).map(typeInNote)).filter((note) => note !== undefined);
}

export function* list(path: string, { subject, s3 }: ListOptions): Steps<Listing> {
  const bucket = new Bucket(s3, { subject, verb: 'read', path });
  const { key } = partsOf(path);
  const keys = new Keys(bucket);
  const matches = new Set<string>();
  // An object is asked for by its name first, which needs no permission to list.
  const head = yield* bucket.head(key);
  // An answer to HEAD has no body, so the listing is left to say why it was refused.
  if (head.failure && !['missing', 'denied', 'refused'].includes(head.failure.kind))
    throw errorOf(head.failure, bucket.purpose);
  if (!head.failure && !(head.value.size === 0 && (yield* bucket.hasFolder(key)))) {
    keys.add({ files: new Map([[key, head.value]]), prefixes: [] });
    matches.add(key);
  } else {
    yield* keys.list(prefixOf(key), '', true);
    if (key === '' || keys.has(prefixOf(key))) matches.add(prefixOf(key));
  }
  const isGlob = matches.size === 0;
  if (isGlob && /[*?[{\\]/.test(key))
    yield* all(expandBraces(key, subject).map((pattern) => match(keys, '', pattern.split('/'), matches)));
  if (matches.size === 0) {
    throw head.failure?.kind === 'denied' ? errorOf(head.failure, bucket.purpose) : notFound(subject, path);
  }
  const files = filesOf(keys.tree, new Set([...matches].map((each) => bucket.pathOf(each))), isGlob, subject);
  const hasColumns = files.some(({ folders }) => folders.length > 0);
  const savedTypes = new Map(hasColumns ? yield* typesAbove(keys, prefixOf(key)) : []);
  return { kind: 'files', files, isGlob, savedTypes };
}
