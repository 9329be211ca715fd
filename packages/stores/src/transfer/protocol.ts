// What a thread and its transfer thread tell each other. Formats read and write synchronously, and the network does
// neither, so each thread that needs the network has a second one that makes its requests.

import type { MessagePort } from 'node:worker_threads';
import type { EnvironmentChanges } from '#base/environment.js';
import type { FileState, S3Settings } from '#core/plan/ops.js';

export interface S3Address {
  readonly s3: S3Settings;
  readonly bucket: string;
  readonly key: string;
}

export type Address = S3Address | { readonly url: string };

/** One of the SDK's commands, such as `ListObjectsV2`, on a bucket. */
export interface Command {
  readonly kind: 'command';
  readonly s3: S3Settings;
  readonly name: string;
  readonly input: { readonly Bucket: string; readonly [field: string]: unknown };
}

export type Call =
  | Command
  /** Gives the bytes, all of them from the version `state`. */
  | {
      readonly kind: 'read';
      readonly address: Address;
      readonly state: FileState;
      readonly from: number;
      readonly to: number;
    }
  /** Gives a `Probe`. */
  | { readonly kind: 'probe'; readonly url: string }
  /** Copies one whole answer to a file on this machine, and gives its checksum. */
  | { readonly kind: 'download'; readonly url: string; readonly state: FileState | undefined; readonly file: string };

/** What an answer says of its file. A size or a time that it does not tell is NaN. */
export interface Probe extends FileState {
  readonly hasRanges: boolean;
}

/** A command's output has this too: the endpoint and the region that the SDK has found for the bucket. */
export interface Located {
  readonly location: { readonly region: string; readonly endpoint?: unknown };
}

/** Why a call has failed for good. It holds no key, token or query. */
export interface Failure {
  readonly kind:
    | 'missing'
    | 'noBucket'
    | 'noUpload'
    | 'denied'
    | 'noCredentials'
    | 'noSdk'
    | 'changed'
    | 'unavailable'
    | 'disk'
    | 'ownServer'
    | 'refused';
  readonly reason: string;
  readonly attempts: number;
}

export type Result<T = unknown> = { readonly value: T; readonly failure?: undefined } | { readonly failure: Failure };

/** Without a call, it cancels the one with that ID. */
export interface Order {
  readonly id: number;
  readonly call?: Call;
  readonly environment?: EnvironmentChanges | undefined;
}

export type Answer = Result & { readonly id: number };

export interface Link {
  readonly port: MessagePort;
  /** Shared words, at the indexes of `SIGNAL`. */
  readonly signals: Int32Array;
  /** Set for the threads of tasks, which would each repeat the SDK's warnings. */
  readonly isQuiet: boolean;
}

/** `changes` counts up with each answer, and when the thread ends. */
export const SIGNAL = { changes: 0, hasStarted: 1, hasEnded: 2, length: 3 } as const;

/** Servers differ on the quotes between a listing and a header. */
export const tagOf = (etag: string | undefined): string | undefined => etag?.replace(/^W\/|"/g, '') || undefined;
