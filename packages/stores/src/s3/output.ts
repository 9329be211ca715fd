import { randomBytes } from 'node:crypto';
import { performance } from 'node:perf_hooks';
import { KindlingError } from '#base/errors.js';
import { onProcessEnd } from '#base/process-end.js';
import { MARKER, type OutputTarget, STAGING_PREFIX } from '../common/names.js';
import type { FileVersion, Output, OutputOptions, Placement, StagedFile, Staging, Upload } from '../common/store.js';
import { errorOf } from '../remote/failures.js';
import { all, run, runBlocking, type Steps } from '../remote/steps.js';
import { Bucket, partsOf, prefixOf } from './bucket.js';
import { isOutputPath, replacedAt } from './output-target.js';

/** The most that S3 copies in one request. */
const MAX_COPIED_BYTES = 5 * 2 ** 30;
/** How long a process that is ending waits for its uploads to be aborted. */
const LAST_CLEANUP_MS = 3000;

const uploadOf = ({ upload }: StagedFile): Upload => upload as Upload;

/**
 * A folder or an object in S3, which has no rename. Tasks leave unfinished uploads, which nobody can see, and the commit
 * completes those of the accepted attempts. An upload cannot be read either, so a part that a further task may need is
 * uploaded to a hidden folder if its own key is taken, and is copied from there.
 */
export class S3Output implements Output {
  replaces = false;
  readonly #bucket: Bucket;
  readonly #target: OutputTarget;
  readonly #key: string;
  /** What the keys in the hidden folder start with. */
  readonly #hidden: string;
  /** The accepted uploads that are not complete, by ID. */
  readonly #pending = new Map<string, Upload>();
  /** The objects that it has made, and has to remove unless they are committed. */
  readonly #made = new Set<string>();
  /** The uploads that were there before. If that is not known, no other upload is touched either. */
  #earlier: ReadonlyMap<string, string> | undefined;
  /** Set once an old output is being replaced. What has taken its place is then never removed again. */
  #isReplacing = false;
  #stopWatching: (() => void) | undefined;

  private constructor(path: string, { operation, overwrite, singleFile = false, s3 }: OutputOptions) {
    const subject = `${operation}()`;
    this.#bucket = new Bucket(s3, { subject, verb: 'write', path });
    this.#target = { path, overwrite, singleFile, subject };
    this.#key = partsOf(path).key;
    if (singleFile && prefixOf(this.#key) === this.#key) {
      const message = `${subject} cannot write ${path} as one file: that is a folder. Add the name of the file.`;
      throw new KindlingError('BAD_ARGUMENT', message);
    }
    const folder = singleFile ? this.#key.replace(/[^/]*$/, '') : prefixOf(this.#key);
    this.#hidden = `${folder}${STAGING_PREFIX}${randomBytes(6).toString('hex')}/`;
  }

  static async open(path: string, options: OutputOptions): Promise<S3Output> {
    const output = new S3Output(path, options);
    const [old, earlier] = await options.scope.until(run(all([output.#replaced(), output.#uploads()])));
    output.replaces = old.length > 0;
    output.#earlier = earlier;
    output.#stopWatching = onProcessEnd(() => runBlocking(output.#cleanUp(), performance.now() + LAST_CLEANUP_MS));
    return output;
  }

  get staging(): Staging {
    return { path: this.#bucket.pathOf(this.#hidden), target: this.#target.path, access: { s3: this.#bucket.located } };
  }

  accept(files: readonly StagedFile[]): void {
    for (const upload of files.map(uploadOf)) this.#pending.set(upload.id, upload);
  }

  async readBack(files: readonly StagedFile[]): Promise<FileVersion[]> {
    const uploads = files.map(uploadOf);
    if (!uploads.every((upload) => this.#isHidden(upload)) && (await run(this.#replaced())).length > 0) {
      const { subject, path } = this.#target;
      const message = `${subject} will not write to ${path}: another job has written there meanwhile. Save again.`;
      throw new KindlingError('OUTPUT_EXISTS', message);
    }
    await run(all(uploads.map((upload) => this.#complete(upload))));
    return uploads.map(({ key, bytes }) => this.#versionOf(key, bytes));
  }

  canCommit(file: StagedFile): boolean {
    return !this.#isHidden(uploadOf(file)) || uploadOf(file).bytes <= MAX_COPIED_BYTES;
  }

  async commitFolder(files: readonly Placement[], notes: readonly string[] = []): Promise<FileVersion[]> {
    const prefix = prefixOf(this.#key);
    const placed = new Map(files.map(([file, place]) => [prefix + place, uploadOf(file)]));
    const empty = notes.map((note) => prefix + note);
    await run(this.#commit(placed, empty));
    return [...placed].map(([key, { bytes }]) => this.#versionOf(key, bytes));
  }

  commitFile(file: StagedFile): Promise<void> {
    return run(this.#commit(new Map([[this.#key, uploadOf(file)]]), []));
  }

  async discard(): Promise<void> {
    const stopWatching = this.#stopWatching;
    this.#stopWatching = undefined;
    if (stopWatching) await run(this.#cleanUp()).finally(stopWatching);
  }

  *#commit(placed: ReadonlyMap<string, Upload>, notes: readonly string[]): Steps<void> {
    const bucket = this.#bucket;
    const marker = prefixOf(this.#key) + MARKER;
    // Checked again, because anything may have appeared there while the job ran.
    const [old] = yield* all([this.#replaced(), all([...placed.values()].map((upload) => this.#prepare(upload)))]);
    const isKept = new Set([...placed.keys(), ...notes, marker]);
    const remove = (key: string): Steps<unknown> => bucket.send('DeleteObject', { Key: key });
    this.#isReplacing = old.length > 0;
    // The marker goes first and comes last, so it never vouches for a mixture.
    if (old.includes(marker)) yield* remove(marker);
    try {
      yield* all([
        ...[...placed].map(([key, upload]) => this.#place(upload, key)),
        ...notes.map((key) => this.#touch(key)),
      ]);
      yield* all(old.filter((key) => !isKept.has(key)).map(remove));
      if (!this.#target.singleFile) yield* this.#touch(marker);
    } catch (error) {
      if (!this.#isReplacing || this.#target.singleFile || !(error instanceof KindlingError)) throw error;
      const state = `It may now hold parts of both the old output and the new, and has no ${MARKER}. Save again.`;
      throw new KindlingError(error.code, `${error.message} ${state}`);
    }
    for (const key of isKept) this.#made.delete(key);
  }

  /** Does what can fail before the old output is touched. */
  *#prepare(upload: Upload): Steps<void> {
    if (this.#isHidden(upload)) return yield* this.#complete(upload);
    if (!this.replaces) return;
    const { failure } = yield* this.#bucket.attempt('ListParts', { Key: upload.key, UploadId: upload.id, MaxParts: 1 });
    if (failure?.kind === 'noUpload') throw errorOf(failure, this.#bucket.purpose);
  }

  *#place(upload: Upload, key: string): Steps<void> {
    if (upload.key === key) return yield* this.#complete(upload);
    const CopySource = `${this.#bucket.name}/${upload.key}`.split('/').map(encodeURIComponent).join('/');
    this.#made.add(key);
    yield* this.#bucket.send('CopyObject', { Key: key, CopySource });
  }

  *#complete({ key, id, tags, bytes }: Upload): Steps<void> {
    if (!this.#pending.has(id)) return;
    const MultipartUpload = { Parts: tags.map((ETag, i) => ({ ETag, PartNumber: i + 1 })) };
    this.#made.add(key);
    const { failure } = yield* this.#bucket.attempt('CompleteMultipartUpload', {
      Key: key,
      UploadId: id,
      MultipartUpload,
    });
    if (failure) {
      // An earlier attempt may have done it, and only its answer was lost.
      const head = failure.kind === 'noUpload' && failure.attempts > 1 ? yield* this.#bucket.head(key) : { failure };
      if (head.failure || head.value.size !== bytes) throw errorOf(failure, this.#bucket.purpose);
    }
    this.#pending.delete(id);
  }

  *#touch(key: string): Steps<void> {
    this.#made.add(key);
    yield* this.#bucket.send('PutObject', { Key: key, Body: new Uint8Array(0) });
  }

  /** An attempt whose thread or machine has died cannot tell of its uploads, so they are looked for. */
  *#cleanUp(): Steps<void> {
    const bucket = this.#bucket;
    const abort = (id: string, key: string): Steps<unknown> =>
      bucket.attempt('AbortMultipartUpload', { Key: key, UploadId: id });
    const made = [...this.#made].filter((key) => !this.#isReplacing || key.startsWith(this.#hidden));
    const known = [...this.#pending.values()];
    const [found = new Map<string, string>()] = yield* all([
      this.#uploads(),
      all(known.map(({ id, key }) => abort(id, key))),
      all(made.map((key) => bucket.attempt('DeleteObject', { Key: key }))),
    ]);
    const strays = [...found].filter(([id]) => this.#earlier?.has(id) === false && !this.#pending.has(id));
    yield* all(strays.map(([id, key]) => abort(id, key)));
  }

  /** The unfinished uploads with keys that this save's tasks may use. */
  *#uploads(): Steps<Map<string, string> | undefined> {
    const { singleFile } = this.#target;
    const prefix = singleFile ? this.#key : prefixOf(this.#key);
    const lists = yield* all(
      (singleFile ? [prefix, this.#hidden] : [prefix]).map((each) => this.#bucket.uploads(each)),
    );
    if (lists.includes(undefined)) return undefined;
    const isOwn = (key: string): boolean =>
      key.startsWith(this.#hidden) ||
      (singleFile ? key === prefix : key.startsWith(prefix) && isOutputPath(key.slice(prefix.length)));
    return new Map(lists.flatMap((list) => [...(list ?? [])]).filter(([, key]) => isOwn(key)));
  }

  #replaced(): Steps<string[]> {
    return replacedAt(this.#bucket, this.#target, this.#made);
  }

  #isHidden({ key }: Upload): boolean {
    return key.startsWith(this.#hidden);
  }

  #versionOf(key: string, size: number): FileVersion {
    return this.#bucket.versionOf(key, { size, modified: Number.NaN });
  }
}
