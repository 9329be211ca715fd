// Uploads a file in parts while a task writes it. The upload is left unfinished, so nobody sees it before the commit.
import type { S3Settings } from '#core/plan/ops.js';
import type { Sink, StagedFile } from '../common/store.js';
import { Transfer } from '../remote/channel.js';
import { valueIn } from '../remote/failures.js';
import { Bucket, partsOf } from './bucket.js';

/** S3 takes 10,000 parts, so they double after each thousand. */
const FIRST_PART_BYTES = 8 << 20;
const PARTS_PER_DOUBLING = 1000;
/** For all files of a thread together. A task that writes faster than that waits. */
const MAX_BYTES_UNDER_WAY = 32 << 20;
const MAX_PARTS_UNDER_WAY = 32;

interface Part {
  readonly transfer: Transfer<{ ETag: string }>;
  readonly bytes: number;
}

const underWay: Part[] = [];

function makeRoomFor(bytes: number): void {
  const total = (): number => underWay.reduce((sum, part) => sum + part.bytes, bytes);
  while (underWay.length >= MAX_PARTS_UNDER_WAY || (underWay.length > 0 && total() > MAX_BYTES_UNDER_WAY))
    underWay.shift()?.transfer.wait();
}

export class S3Sink implements Sink {
  readonly #name: string;
  readonly #key: string;
  readonly #bucket: Bucket;
  readonly #creation: Transfer<{ UploadId: string }>;
  readonly #parts: Part[] = [];
  #buffer = new Uint8Array(0);
  #held = 0;
  #checkedParts = 0;

  constructor(name: string, path: string, s3: S3Settings) {
    this.#name = name;
    this.#key = partsOf(path).key;
    this.#bucket = new Bucket(s3, { subject: 'A task', verb: 'write', path });
    this.#creation = new Transfer(this.#bucket.command('CreateMultipartUpload', { Key: this.#key }));
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const partBytes = FIRST_PART_BYTES * 2 ** Math.floor(this.#parts.length / PARTS_PER_DOUBLING);
      const count = Math.min(bytes.length - at, partBytes - this.#held);
      // A task may have many small files open.
      if (this.#held + count > this.#buffer.length) {
        const larger = new Uint8Array(Math.min(partBytes, 4 * (this.#held + count)));
        larger.set(this.#buffer.subarray(0, this.#held));
        this.#buffer = larger;
      }
      this.#buffer.set(bytes.subarray(at, at + count), this.#held);
      at += count;
      this.#held += count;
      if (this.#held === partBytes) this.#sendPart();
    }
  }

  close(): void {
    if (this.#held > 0 || this.#parts.length === 0) this.#sendPart();
    this.#buffer = new Uint8Array(0);
  }

  async staged(): Promise<StagedFile> {
    const tags: string[] = [];
    for (const { transfer } of this.#parts) tags.push(valueIn(await transfer.settled(), this.#bucket.purpose).ETag);
    const bytes = this.#parts.reduce((sum, part) => sum + part.bytes, 0);
    return { name: this.#name, upload: { key: this.#key, id: this.#uploadId(), tags, bytes } };
  }

  async abandon(): Promise<void> {
    for (const { transfer } of this.#parts) transfer.cancel();
    const created = await this.#creation.settled();
    if (created.failure) return;
    const input = { Key: this.#key, UploadId: created.value.UploadId };
    await new Transfer(this.#bucket.command('AbortMultipartUpload', input)).settled();
  }

  #uploadId(): string {
    return valueIn(this.#creation.wait(), this.#bucket.purpose).UploadId;
  }

  #sendPart(): void {
    const [parts, bytes] = [this.#parts, this.#held];
    makeRoomFor(bytes);
    // A task should not compute a whole partition for an upload that has failed.
    for (; this.#checkedParts < parts.length && !underWay.includes(parts[this.#checkedParts]); this.#checkedParts++)
      valueIn(parts[this.#checkedParts].transfer.wait(), this.#bucket.purpose);
    // Posting a view would copy all of its buffer.
    const Body = bytes === this.#buffer.length ? this.#buffer : this.#buffer.slice(0, bytes);
    const input = { Key: this.#key, UploadId: this.#uploadId(), PartNumber: parts.length + 1, Body };
    const part: Part = { transfer: new Transfer(this.#bucket.command('UploadPart', input)), bytes };
    parts.push(part);
    underWay.push(part);
    this.#held = 0;
  }
}
