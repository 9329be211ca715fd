// Walks the frames of an object file, whose format is defined in layout.ts.
import { crc32 } from 'node:zlib';
import { KindlingError } from '#base/errors.js';
import type { InputFile } from '../io/input-file.js';
import { BLOCK_FRAME, END_FRAME, FRAME_HEADER_BYTES, MAGIC, VERSION } from './layout.js';

export interface Frame {
  readonly isEnd: boolean;
  readonly offset: number;
  readonly rows: number;
  /** Reads and checks the payload. It may be called once, before the next frame is asked for. */
  payload(): Buffer;
}

/** Gives fewer bytes at the end of the file. Offsets never go back. */
type Read = (offset: number, length: number) => Buffer;

export function damaged(path: string, problem: string): KindlingError {
  return new KindlingError('BAD_INPUT', `Cannot read the object file ${path}: ${problem}. Copy it or save it again.`);
}

export function* framesOf(file: InputFile): Generator<Frame> {
  const { path } = file;
  const read: Read = file.codec
    ? forwardReader(file.content())
    : (offset, length) => file.read(offset, Math.max(0, Math.min(length, file.size - offset)));
  const exactly: Read = (offset, length) => {
    const bytes = read(offset, length);
    if (bytes.length < length) throw damaged(path, 'it has been cut short');
    return bytes;
  };
  if (!MAGIC.startsWith(read(0, MAGIC.length).toString('latin1'))) {
    const message = `Cannot read ${path}: it is no object file. Only saveAsObjectFile() and checkpoint() write those.`;
    throw new KindlingError('BAD_INPUT', message);
  }
  const version = exactly(MAGIC.length, 4).readUInt32LE(0);
  if (version !== VERSION) throw tooNew(path, version, VERSION);

  let offset = MAGIC.length + 4;
  for (let isEnd = false; !isEnd; ) {
    const header = exactly(offset, FRAME_HEADER_BYTES);
    const [kind, rows, length, checksum] = [0, 4, 8, 12].map((at) => header.readUInt32LE(at));
    const at = offset;
    const bad = (): Error => damaged(path, `the frame at byte offset ${at} is damaged: its checksum does not match`);
    isEnd = kind === END_FRAME;
    if (!isEnd && kind !== BLOCK_FRAME) throw bad();
    const payload = (): Buffer => {
      const bytes = exactly(at + FRAME_HEADER_BYTES, length);
      // The checksum covers the payload only, but a block repeats its number of rows.
      if (crc32(bytes) !== checksum || rows !== (isEnd || length < 4 ? 0 : bytes.readUInt32LE(0))) throw bad();
      return bytes;
    };
    yield { isEnd, offset, rows, payload };
    offset += FRAME_HEADER_BYTES + length;
  }
  if (read(offset, 1).length > 0) throw damaged(path, `there is more after its end, at byte offset ${offset}`);
}

export function tooNew(path: string, version: number, known: number): KindlingError {
  const message = `Cannot read the object file ${path}: its format has version ${version}, not ${known}. Upgrade kindling-rdd.`;
  return new KindlingError('BAD_INPUT', message);
}

function forwardReader(chunks: Iterator<Buffer>): Read {
  let chunk: Buffer = Buffer.alloc(0);
  let chunkOffset = 0;
  return (offset, length) => {
    const parts: Buffer[] = [];
    for (;;) {
      parts.push(chunk.subarray(Math.max(0, offset - chunkOffset), Math.max(0, offset + length - chunkOffset)));
      if (chunkOffset + chunk.length >= offset + length) break;
      const next = chunks.next();
      if (next.done) break;
      if (chunkOffset + chunk.length <= offset) parts.pop();
      chunkOffset += chunk.length;
      chunk = next.value;
    }
    // Copied once more, since typed arrays over a block need it aligned.
    return Buffer.from(new Uint8Array(Buffer.concat(parts)).buffer);
  };
}
