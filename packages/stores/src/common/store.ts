// What a place to keep files implements. The executor knows no more of it than this.

import type { CsvType } from '#core/plan/file-formats.js';
import type { Access, FileSplit, S3Settings } from '#core/plan/ops.js';
import type { ByteSink, ByteSource } from '#formats/io/bytes.js';
import type { FolderText } from '#formats/tables/folder-names.js';

/** A file, or the bytes that it had when it was listed. It is plain data, and all that a task needs to open it. */
export type FileVersion = Pick<FileSplit, 'path' | 'state' | 'spool' | 'access'>;

export interface Store {
  /** Whether each read takes a round trip, so that files are best opened early and cut seldom. */
  readonly isRemote: boolean;
  /** What one of a reader's paths names. No file of data is opened. */
  list(entry: string, options: ListOptions): Listing;
  /** The same without blocking the thread, for a store that may take long. */
  listAsync?(entry: string, options: ListOptions): Promise<Listing>;
  /** Whether `list` would wait for a server that this thread itself runs. */
  wouldDeadlock?(entry: string, options: ListOptions): boolean;
  /** The version that tasks are to read. Only if `isChecked` may that cost a read. */
  versionOf(file: ListedFile, isChecked: boolean): FileVersion;
  /** `newSpool` makes an empty file on this machine, for a store that has to copy the whole file first. */
  open(file: FileVersion, newSpool?: () => string): Source;
  /** Whether reading a file again would give other bytes than it was listed with. */
  hasChanged(file: FileVersion): boolean;
  /** Starts a save, on the driver. */
  output(path: string, options: OutputOptions): Promise<Output>;
  /** Starts one of its files, in a task. `name` is unique, and `place` is its final path within the output, if known. */
  create(staging: Staging, name: string, place: string | undefined): Sink;
}

export interface ListOptions {
  /** Opens the messages. */
  readonly subject: string;
  readonly cwd: string;
  readonly s3: S3Settings;
}

export interface ListedFile {
  readonly path: string;
  /** In bytes. 0 also for a file that has content, but does not tell how much, like those in /proc. */
  readonly size: number;
  readonly modified: number;
  /** What the folders such as `year=2025` say that lie between the file and the folder that was named. */
  readonly folders: readonly FolderText[];
  /** Set if the listing itself tells it. */
  readonly version?: FileVersion;
}

export type Listing =
  | { readonly kind: 'pipe'; readonly path: string }
  | {
      readonly kind: 'files';
      /** Sorted by path. */
      readonly files: readonly ListedFile[];
      readonly isGlob: boolean;
      /** The types that a save has noted for folders such as `year=2025`. */
      readonly savedTypes: ReadonlyMap<string, CsvType>;
    };

/** What a task has got from a server that gives a file only whole. */
export interface Download {
  /** Stands for the URL with its query. */
  readonly id: string;
  readonly path: string;
  readonly checksum: number;
}

export interface Source extends ByteSource {
  readonly download?: Download;
  /** What has happened to the file since it was listed. */
  change(): 'none' | 'grown' | 'changed';
  close(): void;
}

export interface Sink extends ByteSink {
  /** Ends the file, whose last bytes may then still be on their way. */
  close(): void;
  /** Resolves once all of the closed file has arrived. */
  staged(): Promise<StagedFile>;
  /** Lets go of a file that nobody will read. It never fails, and may be called at any time. */
  abandon(): void | Promise<void>;
}

/** Where the tasks of a save write, as plain data. */
export interface Staging {
  /** A hidden folder. */
  readonly path: string;
  /** The output itself. */
  readonly target: string;
  readonly access?: Access;
}

/** A file that a task has written, and that readers do not see yet. */
export interface StagedFile {
  readonly name: string;
  /** An object store keeps it as the parts of an upload. */
  readonly upload?: Upload;
}

export interface Upload {
  readonly key: string;
  readonly id: string;
  /** The ETag of each part. */
  readonly tags: readonly string[];
  readonly bytes: number;
}

/** A file, and its path within the output. */
export type Placement = readonly [file: StagedFile, place: string];

export interface OutputOptions {
  readonly operation: string;
  readonly overwrite: boolean;
  readonly singleFile?: boolean;
  readonly s3: S3Settings;
  /** Stops waiting for work once the job is cancelled. */
  readonly scope: { until<T>(work: Promise<T>): Promise<T> };
}

/** The folder or file that a save writes. An old output is untouched until the commit. */
export interface Output {
  readonly staging: Staging;
  /** Whether there was an old output at the start. */
  readonly replaces: boolean;
  /** Takes note of the files of an attempt that has been accepted. */
  accept(files: readonly StagedFile[]): void;
  /** Lets further tasks read these files. One that was given its place may show there from now on. */
  readBack(files: readonly StagedFile[]): Promise<FileVersion[]>;
  /** Whether a commit can bring the file to its place. If not, a task has to write it again. */
  canCommit(file: StagedFile): boolean;
  /** Publishes a folder with these files, `_SUCCESS` and an empty file for each of `notes`. It gives the files. */
  commitFolder(files: readonly Placement[], notes?: readonly string[]): Promise<FileVersion[]>;
  commitFile(file: StagedFile): Promise<void>;
  /** Removes whatever was not committed. It never fails, and may be called again. */
  discard(): void | Promise<void>;
}
