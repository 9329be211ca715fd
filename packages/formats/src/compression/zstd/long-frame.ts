// Decodes a frame in JavaScript. `zstd --long=31` has a window of 2 GiB, for which WebAssembly's memory is too small.

import type { Input } from '../input.js';
import { BlockDecoder, MAX_BLOCK_BYTES } from './blocks.js';
import { corrupt } from './entropy.js';
import { Window } from './window.js';
import { Xxh64 } from './xxhash.js';

export interface FrameHeader {
  readonly length: number;
  readonly windowBytes: number;
  readonly contentBytes: number | undefined;
  readonly hasChecksum: boolean;
}

/** No version of zstd writes a larger one. */
const MAX_WINDOW_BYTES = 2 ** 31;
const Block = { raw: 0, repeated: 1, compressed: 2 } as const;

export function* decodeLongFrame(input: Input, header: FrameHeader): Generator<Uint8Array> {
  const { windowBytes, contentBytes } = header;
  if (windowBytes > MAX_WINDOW_BYTES) throw new Error(`it claims a window of ${windowBytes} bytes`);
  input.take(header.length);
  const window = new Window(Math.max(windowBytes, MAX_BLOCK_BYTES));
  const decoder = new BlockDecoder(window);
  const hash = header.hasChecksum ? new Xxh64() : undefined;
  for (let isLast = false; !isLast; ) {
    const fields = input.number(3);
    const type = (fields >> 1) & 3;
    const size = fields >> 3;
    isLast = (fields & 1) === 1;
    if (size > MAX_BLOCK_BYTES || type > Block.compressed) throw corrupt();
    let content = type === Block.repeated ? new Uint8Array(size).fill(input.number(1)) : input.take(size);
    if (type === Block.compressed) content = decoder.decode(content);
    window.append(content);
    hash?.update(content);
    yield content;
  }
  if (contentBytes !== undefined && contentBytes !== window.total) throw new Error('a frame has the wrong length');
  if (hash && hash.finish() !== input.number(4)) throw new Error('the checksum does not match');
}
