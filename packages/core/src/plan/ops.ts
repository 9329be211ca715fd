// The engine's primitives. All are plain data; every operator of the API is derived from them.
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import type { FileSource } from './file-formats.js';
import type { Ref } from './refs.js';

/** A change to one row at a time. Neighbouring steps are fused into one loop. */
export type Step =
  | { readonly type: 'map' | 'filter' | 'flatMap' | 'keyBy' | 'mapValues' | 'flatMapValues'; readonly f: Ref }
  | { readonly type: 'keys' | 'values' | 'zipWithIndex' };

export interface Ordering {
  readonly ascending: boolean;
  readonly compare: Ref | undefined;
}

/** Which partition a pair goes to, by its key. */
export type KeyPlacement =
  | { readonly by: 'hash' }
  | { readonly by: 'partitioner'; readonly partitioner: Ref }
  /** Among the bounds that a sort sampled. */
  | { readonly by: 'range'; readonly ordering: Ordering }
  /** The key is itself a pair, placed by its own key. */
  | { readonly by: 'innerKey'; readonly inner: KeyPlacement };

/** Folds the values of each key: `create` sees the first, `merge` each later one. */
export interface Combiner {
  readonly create: Ref;
  readonly merge: Ref;
}

/** What the map side of a shuffle does with its rows. */
export type Exchange =
  /** Deals rows out in turn, starting at a different partition in each input. */
  | { readonly type: 'deal' }
  /** Sends all rows of neighbouring inputs to the same partition. */
  | { readonly type: 'funnel' }
  /** Places pairs and keeps their order. */
  | { readonly type: 'place'; readonly placement: KeyPlacement }
  /** Places pairs for a by-key operation, so only the order within a key is kept. */
  | { readonly type: 'bucket'; readonly placement: KeyPlacement }
  /** Makes exactly one combiner per key, then buckets. */
  | { readonly type: 'combine'; readonly placement: KeyPlacement; readonly combiner: Combiner }
  /** Merges values of a key while that pays, then buckets. */
  | { readonly type: 'reduce'; readonly placement: KeyPlacement; readonly combiner: Combiner }
  /** Writes sorted runs. Without a placement, the runs are sampled and then cut into ranges. */
  | { readonly type: 'sort'; readonly placement: KeyPlacement | undefined; readonly ordering: Ordering };

/** What a cogroup gives for each key. */
export type Pairing = 'group' | 'cogroup' | 'inner' | 'left' | 'right' | 'full' | 'anti';

/** Folds a partition into one row. Without `zero` it starts from the first row, and gives none if there is none. */
export interface Fold {
  /** Gives the starting value when called. */
  readonly zero?: Ref;
  readonly add: Ref;
  /** Whether a promise from `add` is awaited before the next row. */
  readonly awaits?: boolean;
}

export type FolderValue = string | number | bigint | boolean | Date | null;

/** What a folder such as `year=2025` says of the rows within it. */
export type FolderColumn = readonly [name: string, value: FolderValue];

/** A file as it was when it was listed. */
export interface FileState {
  readonly size: number;
  readonly modified: number;
  readonly checksum?: number;
  /** A server's ETag. */
  readonly tag?: string | undefined;
}

export interface S3Settings {
  /** Tells contexts apart, as each has clients of its own. */
  readonly id: string;
  /** For the SDK's `S3Client`. They are plain data, and may hold secrets. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The function that gives the credentials, if the user passed one. */
  readonly provider?: SerializedClosure;
}

/** What it takes, besides its path, to reach a file on a server. It may hold secrets, and is never shown. */
export interface Access {
  readonly s3?: S3Settings;
  /** With the password and the query that the path leaves out. */
  readonly url?: string;
  /** Whether the server gives the file only from its start to its end. */
  readonly isWhole?: boolean;
}

/**
 * A stretch of a file. It owns the lines whose first byte `b` has `start < b <= end`, and the first line if `start`
 * is 0. Formats without lines have rules of their own. A file's last split has `end: Infinity`.
 */
export interface FileSplit {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  /** Only these bytes are read, however the file grows. A file that does not tell its size has none. */
  readonly state?: FileState | undefined;
  /** For a pipe, the file that holds its bytes. */
  readonly spool?: string | undefined;
  readonly access?: Access | undefined;
  readonly columns?: readonly FolderColumn[] | undefined;
}

/** The bytes in a split, or NaN if that is not known. */
export const bytesInSplit = ({ start, end, state }: FileSplit): number =>
  (end === Infinity ? (state?.size ?? Number.NaN) : end) - start;

/** The files of a reader. They are listed once, when they are first asked for. */
export interface FileInput {
  /** By partition. Until it is ready, only their number is final. */
  splits(): readonly (readonly FileSplit[])[];
  /** Lists the files on servers without blocking the thread. It gives undefined if none are left to list. */
  listRemote(): Promise<unknown> | undefined;
  readonly isReady: boolean;
  /** Makes the input ready, by listing the remaining paths and reading any pipes to their end. */
  prepare(): Promise<void>;
}

export type Op =
  | {
      readonly kind: 'range';
      readonly start: number;
      readonly step: number;
      readonly size: number;
      readonly count: number;
    }
  /** Rows that the driver handed to the executor. */
  | { readonly kind: 'data'; readonly count: number }
  | { readonly kind: 'files'; readonly source: FileSource }
  | { readonly kind: 'step'; readonly step: Step }
  /** Calls `f` with one iterator per input. If it `streams`, it also takes an async one. */
  | { readonly kind: 'partitions'; readonly f: Ref; readonly streams: boolean }
  | { readonly kind: 'fold'; readonly fold: Fold }
  /** Lists the inputs' partitions one after another or, if `aligned`, joins those with the same index. */
  | { readonly kind: 'union'; readonly aligned: boolean }
  | { readonly kind: 'coalesce'; readonly count: number }
  | { readonly kind: 'cartesian' }
  | { readonly kind: 'shuffle'; readonly count: number; readonly exchange: Exchange }
  | { readonly kind: 'combine'; readonly combiner: Combiner }
  | { readonly kind: 'cogroup'; readonly pairing: Pairing }
  | { readonly kind: 'sort'; readonly ordering: Ordering };

export type OpOf<Kind extends Op['kind']> = Extract<Op, { kind: Kind }>;

/** Where slice `index` of `count` starts among `size` items. Exact also where the product passes 2 ** 53. */
export function sliceStart(index: number, size: number, count: number): number {
  const product = index * size;
  return product < 2 ** 52 ? Math.floor(product / count) : Number((BigInt(index) * BigInt(size)) / BigInt(count));
}
