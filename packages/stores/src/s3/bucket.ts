// The commands of S3 that the store uses.
import type { FileState, S3Settings } from '#core/plan/ops.js';
import type { FileVersion } from '../common/store.js';
import { type Purpose, valueIn } from '../remote/failures.js';
import { ask, type Steps } from '../remote/steps.js';
import { type Command, type Located, type Result, tagOf } from '../transfer/protocol.js';

interface Described {
  readonly ETag?: string;
  readonly LastModified?: Date;
}

interface ObjectPage {
  readonly Contents?: readonly (Described & { readonly Key: string; readonly Size: number })[];
  readonly CommonPrefixes?: readonly { readonly Prefix: string }[];
  readonly EncodingType?: string;
  readonly IsTruncated?: boolean;
  readonly NextContinuationToken?: string;
}

interface UploadPage {
  readonly Uploads?: readonly { readonly Key: string; readonly UploadId: string }[];
  readonly IsTruncated?: boolean;
  readonly NextKeyMarker?: string;
  readonly NextUploadIdMarker?: string;
}

export interface Objects {
  readonly files: Map<string, FileState>;
  /** Each ends in a slash. */
  readonly prefixes: string[];
}

/** A key is taken as it is written, without the escapes of a URL. */
export function partsOf(path: string): { bucket: string; key: string } {
  const [, bucket, key] = /^s3:\/\/([^/]*)\/?(.*)$/s.exec(path) as RegExpExecArray;
  return { bucket, key };
}

/** What the keys in a folder start with. */
export const prefixOf = (folder: string): string => (folder === '' || folder.endsWith('/') ? folder : `${folder}/`);

const stateOf = (size: number, { ETag, LastModified }: Described): FileState => ({
  size,
  modified: LastModified?.getTime() ?? Number.NaN,
  tag: tagOf(ETag),
});

export class Bucket {
  readonly name: string;
  readonly purpose: Purpose;
  /**
   * The settings, with the endpoint and the region that the first answer came from. Tasks get these, so that they reach
   * the same server from a machine whose own settings name another or none.
   */
  located: S3Settings;
  readonly #s3: S3Settings;

  constructor(s3: S3Settings, purpose: Purpose) {
    this.name = partsOf(purpose.path).bucket;
    this.purpose = purpose;
    this.located = s3;
    this.#s3 = s3;
  }

  pathOf(key: string): string {
    return `s3://${this.name}/${key}`;
  }

  versionOf(key: string, state: FileState): FileVersion {
    return { path: this.pathOf(key), state, access: { s3: this.located } };
  }

  command(name: string, input: object): Command {
    return { kind: 'command', s3: this.#s3, name, input: { Bucket: this.name, ...input } };
  }

  *attempt<T>(name: string, input: object): Steps<Result<T>> {
    const result = yield* ask<T & Located>(this.command(name, input));
    if (!result.failure && this.located === this.#s3)
      this.located = { ...this.#s3, options: { ...this.#s3.options, ...result.value.location } };
    return result;
  }

  *send<T>(name: string, input: object): Steps<T> {
    return valueIn(yield* this.attempt<T>(name, input), this.purpose);
  }

  *head(key: string): Steps<Result<FileState>> {
    if (prefixOf(key) === key) return { failure: { kind: 'missing', reason: 'it is a folder', attempts: 0 } };
    const result = yield* this.attempt<Described & { ContentLength: number }>('HeadObject', { Key: key });
    return result.failure ? result : { value: stateOf(result.value.ContentLength, result.value) };
  }

  /** Whether any key lies in this folder. Without the permission to list, none is found. */
  *hasFolder(folder: string): Steps<boolean> {
    const result = yield* this.attempt<ObjectPage>('ListObjectsV2', { Prefix: prefixOf(folder), MaxKeys: 1 });
    return result.failure?.kind !== 'denied' && Boolean(valueIn(result, this.purpose).Contents?.length);
  }

  /** Unless it is `deep`, it stops at the next slash. It reads no further page once it `hasEnough`. */
  *list(prefix: string, deep: boolean, hasEnough?: (found: Objects) => boolean): Steps<Objects> {
    const found: Objects = { files: new Map(), prefixes: [] };
    // XML cannot hold every character that a key can.
    const input = { Prefix: prefix, Delimiter: deep ? undefined : '/', EncodingType: 'url' };
    for (let token: string | undefined; ; ) {
      const page: ObjectPage = yield* this.send<ObjectPage>('ListObjectsV2', { ...input, ContinuationToken: token });
      const decoded = (text: string): string =>
        page.EncodingType === 'url' ? decodeURIComponent(text.replaceAll('+', ' ')) : text;
      for (const object of page.Contents ?? []) found.files.set(decoded(object.Key), stateOf(object.Size, object));
      for (const { Prefix } of page.CommonPrefixes ?? []) found.prefixes.push(decoded(Prefix));
      if (!page.IsTruncated || hasEnough?.(found)) return found;
      if (!page.NextContinuationToken || page.NextContinuationToken === token) {
        const reason = 'the server cut a listing short, and did not say how to go on';
        valueIn({ failure: { kind: 'refused', reason, attempts: 1 } }, this.purpose);
      }
      token = page.NextContinuationToken;
    }
  }

  /** The keys of the unfinished uploads by their IDs, or nothing if the server does not tell. */
  *uploads(prefix: string): Steps<Map<string, string> | undefined> {
    const found = new Map<string, string>();
    for (let markers = {}; ; ) {
      const result = yield* this.attempt<UploadPage>('ListMultipartUploads', { Prefix: prefix, ...markers });
      // Some servers answer so for a bucket that has never had one.
      if (result.failure) return result.failure.kind === 'noUpload' ? found : undefined;
      const { Uploads = [], IsTruncated, NextKeyMarker, NextUploadIdMarker } = result.value;
      const before = found.size;
      for (const { Key, UploadId } of Uploads) found.set(UploadId, Key);
      if (!IsTruncated || found.size === before) return found;
      markers = { KeyMarker: NextKeyMarker, UploadIdMarker: NextUploadIdMarker };
    }
  }
}
