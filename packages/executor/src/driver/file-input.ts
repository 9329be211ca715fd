// Lists a reader's files once, so that all passes over its plan see the same bytes.
import { KindlingError } from '#base/errors.js';
import type { ReadRequest } from '#core/plan/file-formats.js';
import type { FileInput, FileSplit, S3Settings } from '#core/plan/ops.js';
import { storeOf, withSource } from '#stores/catalog/stores.js';
import { readFailure } from '#stores/common/io-errors.js';
import type { ListedFile, Listing, ListOptions } from '#stores/common/store.js';
import { folderColumnsIn } from './folder-columns.js';
import type { SpillFolder } from './spill-folder.js';
import { countWithoutSize, fitInto, type SizedFile, splitFiles, splitInto } from './splits.js';
import { Spool } from './spools.js';

/** A checksum tells a file that has grown from one that was replaced. It takes a read, so only the newest get one. */
const MAX_CHECKSUMS = 256;

/** A pipe's size is known only later, so it has a fixed number of partitions. */
type Group = FileSplit[][] | { readonly path: string; readonly spool: Spool };

export class ListedInput implements FileInput {
  readonly #request: ReadRequest;
  readonly #parallelism: number;
  readonly #spillFolder: SpillFolder;
  readonly #options: ListOptions;
  /** The listings of the paths on servers, once `listRemote` has fetched them. */
  #listings: (Listing | undefined)[] | undefined;
  #listing: Promise<unknown> | undefined;
  #groups: Group[] | undefined;
  #splits: FileSplit[][] | undefined;
  #hasOpenPipes = false;
  /** The number of partitions, if it had to be told before the files could be listed. */
  #promisedCount: number | undefined;

  constructor(request: ReadRequest, parallelism: number, spillFolder: SpillFolder, s3: S3Settings) {
    this.#request = request;
    this.#parallelism = parallelism;
    this.#spillFolder = spillFolder;
    this.#options = { subject: `${request.operation}()`, cwd: process.cwd(), s3 };
  }

  get #subject(): string {
    return this.#options.subject;
  }

  get isReady(): boolean {
    this.splits();
    return this.#groups !== undefined && !this.#hasOpenPipes;
  }

  splits(): FileSplit[][] {
    if (this.#splits) return this.#splits;
    if (!this.#groups && !this.#listings && (this.#promisedCount ??= this.#countIfUnlistable()))
      return fitInto([], this.#promisedCount);
    this.#groups ??= this.#list();
    const splits = this.#groups.flatMap((group) => {
      if (Array.isArray(group)) return group;
      const { file, state } = group.spool;
      return splitInto({ path: group.path, spool: file, state }, this.#request, this.#parallelism);
    });
    return (this.#splits = this.#promisedCount ? fitInto(splits, this.#promisedCount) : splits);
  }

  listRemote(): Promise<unknown> | undefined {
    const { paths } = this.#request;
    if (this.#groups || this.#listings || !paths.some((path) => storeOf(path).isRemote)) return undefined;
    return (this.#listing ??= Promise.all(paths.map((path) => storeOf(path).listAsync?.(path, this.#options)))
      .then((listings) => (this.#listings = listings))
      .finally(() => (this.#listing = undefined)));
  }

  async prepare(): Promise<void> {
    await this.listRemote();
    this.splits();
    // All at once, since one writer may feed several.
    await Promise.all(this.#groups?.map((group) => !Array.isArray(group) && group.spool.fill(this.#subject)) ?? []);
    if (this.#hasOpenPipes) this.#splits = undefined;
    this.#hasOpenPipes = false;
  }

  /** A server in this process cannot answer before an action, so its files are counted as a pipe is. */
  #countIfUnlistable(): number | undefined {
    const { paths } = this.#request;
    if (!paths.some((path) => storeOf(path).wouldDeadlock?.(path, this.#options))) return undefined;
    return Math.max(countWithoutSize(this.#request, this.#parallelism), Math.min(paths.length, this.#parallelism));
  }

  #list(): Group[] {
    const listed = this.#listings;
    this.#listings = undefined;
    const listings = this.#request.paths.map((path, i) =>
      this.#withRows(listed?.[i] ?? storeOf(path).list(path, this.#options)),
    );
    const ofFiles = listings.filter((listing) => listing.kind === 'files');
    const columnsOf = folderColumnsIn(ofFiles, this.#request);
    // Files in folders such as `year=2025` are not opened here, as a filter may rule them out.
    const candidates = ofFiles.flatMap(({ files }) => files).filter(({ folders }) => folders.length === 0);
    const checked = new Set(candidates.sort((a, b) => b.modified - a.modified).slice(0, MAX_CHECKSUMS));
    const groups: Group[] = [];
    const spools = new Map<string, Spool>();
    let run: SizedFile[] = [];
    const endRun = (): void => {
      groups.push(splitFiles(run, this.#request, this.#parallelism));
      run = [];
    };
    for (const listing of listings) {
      if (listing.kind === 'files') {
        for (const file of listing.files) {
          const split = { ...storeOf(file.path).versionOf(file, checked.has(file)), columns: columnsOf(file) };
          run.push({ split, size: file.size, mayBeOpened: file.folders.length === 0 });
        }
        continue;
      }
      const { path } = listing;
      endRun();
      spools.set(path, spools.get(path) ?? Spool.of(path, this.#spillFolder));
      groups.push({ path, spool: spools.get(path) as Spool });
      this.#hasOpenPipes = true;
    }
    endRun();
    return groups;
  }

  /** An empty file has no lines, but it is a whole file, and a damaged Parquet or object file. */
  #withRows(listing: Listing): Listing {
    if (listing.kind === 'pipe' || !('maxLineBytes' in this.#request.format)) return listing;
    const files = listing.files.filter((file) => {
      // Too short to be recognised by its content, it would pass for a file without rows.
      if (file.size < 2 && /\.(gz|zst)$/i.test(file.path)) {
        const message = `${this.#subject} cannot read ${file.path}: the archive is cut off at its start. Copy or download the file again, or remove it.`;
        throw new KindlingError('BAD_INPUT', message);
      }
      return file.size > 0 || this.#hidesContent(file);
    });
    return { ...listing, files };
  }

  #hidesContent({ path, folders }: ListedFile): boolean {
    if (storeOf(path).isRemote) return false;
    try {
      return folders.length === 0 && withSource({ path }, (source) => source.readInto(Buffer.alloc(1), 0) > 0);
    } catch (error) {
      throw readFailure(this.#subject, path, error);
    }
  }
}
