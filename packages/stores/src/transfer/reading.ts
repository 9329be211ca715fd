// Takes in the body of an answer, from whichever kind of server.
import { closeSync, openSync, writeSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { crc32 } from 'node:zlib';
import type { FileState } from '#core/plan/ops.js';
import { type Probe, tagOf } from './protocol.js';
import { type Attempts, Setback, silence } from './retries.js';

export interface Response {
  readonly body: IncomingMessage;
  readonly silenceMs: number;
}

const CONTENT_RANGE = /^bytes (?:(\d+)-\d+|\*)\/(\d+)$/;

/** Not told by the status, since some servers answer a range with 200. */
const isPartial = ({ statusCode, headers }: IncomingMessage): boolean =>
  statusCode === 206 || 'content-range' in headers;

export function probeOf(answer: IncomingMessage): Probe {
  const { headers } = answer;
  const size = isPartial(answer) ? CONTENT_RANGE.exec(headers['content-range'] ?? '')?.[2] : headers['content-length'];
  return {
    size: Number(size),
    modified: Date.parse(headers['last-modified'] ?? ''),
    tag: tagOf(headers.etag),
    hasRanges: isPartial(answer) && size !== undefined,
  };
}

/** Some servers ignore `If-Match`, so each answer is compared here. A header has the time in whole seconds. */
function checkVersion(found: FileState, listed: FileState): void {
  const isOther =
    found.tag && listed.tag ? found.tag !== listed.tag : Math.abs(found.modified - listed.modified) >= 1000;
  if (isOther || Math.abs(found.size - listed.size) > 0) throw new Setback('changed', 'it has changed');
}

async function consume({ body, silenceMs }: Response, take: (chunk: Buffer) => void): Promise<void> {
  const timer = setTimeout(() => body.destroy(silence(silenceMs)), silenceMs);
  try {
    await new Promise((resolve, reject) => {
      body.on('error', reject).on('end', resolve);
      body.on('close', () => reject(new Setback('unavailable', 'the connection was cut')));
      body.on('data', (chunk: Buffer) => {
        timer.refresh();
        try {
          take(chunk);
        } catch (error) {
          body.destroy(error as Error);
        }
      });
      if (body.destroyed) reject(new Setback('unavailable', 'the connection was cut'));
    });
  } finally {
    clearTimeout(timer);
  }
}

/** After a cut, it asks only for what is still missing. `get` takes the value of a `Range` header. */
export async function readRange(
  get: (range: string) => Promise<Response>,
  { state, from, to }: { readonly state: FileState; readonly from: number; readonly to: number },
  attempts: Attempts,
): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(to - from);
  let done = 0;
  await attempts.run(async () => {
    if (done === bytes.length) return;
    const response = await get(`bytes=${from + done}-${to - 1}`);
    const { body } = response;
    try {
      checkVersion(probeOf(body), state);
      const start = isPartial(body) ? Number(CONTENT_RANGE.exec(body.headers['content-range'] ?? '')?.[1]) : 0;
      // A server is free to send more than it was asked for, and a cache that lacks the file may send all of it.
      let surplus = from + done - start;
      if (!(surplus >= 0)) throw new Setback('refused', 'the server sent other bytes than it was asked for');
      await consume(response, (chunk) => {
        const skipped = Math.min(surplus, chunk.length);
        surplus -= skipped;
        const copied = chunk.copy(bytes, done, skipped);
        done += copied;
        if (copied > 0) attempts.noteProgress();
        if (skipped + copied < chunk.length) body.destroy();
      }).catch((error: unknown) => {
        if (done < bytes.length) throw error;
      });
      if (done < bytes.length) throw new Setback('unavailable', 'the server sent too few bytes');
    } finally {
      if (!body.readableEnded) body.destroy();
    }
  });
  return bytes;
}

/** After a cut, it starts again, so that the file holds one answer and never a mix of two. */
export function download(
  get: () => Promise<Response>,
  { state, file }: { readonly state: FileState | undefined; readonly file: string },
  attempts: Attempts,
): Promise<number> {
  return attempts.run(async () => {
    const response = await get();
    let descriptor: number | undefined;
    try {
      if (state) checkVersion(probeOf(response.body), state);
      const opened = onDisk(() => openSync(file, 'w', 0o600));
      descriptor = opened;
      let checksum = 0;
      await consume(response, (chunk) => {
        checksum = crc32(chunk, checksum);
        for (let at = 0; at < chunk.length; ) at += onDisk(() => writeSync(opened, chunk, at));
      });
      return checksum;
    } finally {
      if (!response.body.readableEnded) response.body.destroy();
      if (descriptor !== undefined) closeSync(descriptor);
    }
  });
}

function onDisk<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Setback('disk', (error as Error).message);
  }
}
