// Pipes and standard input, which can be read only once and in order.
import { constants, createReadStream, openSync, statSync } from 'node:fs';
import type * as Net from 'node:net';
import type { Readable } from 'node:stream';
import { load } from '#base/lazy.js';

export const isStandardInput = (path: string): boolean => /^\/(dev\/stdin|(dev|proc\/self)\/fd\/0)$/.test(path);

/** Tells apart the pipes that the process was handed, which end for good. A named pipe may get another writer. */
export function inheritedPipeAt(path: string): string | undefined {
  if (isStandardInput(path)) return 'stdin';
  return /^\/(dev|proc\/self)\/fd\/\d+$/.test(path) ? `${path} ${statSync(path).ino}` : undefined;
}

export function openPipe(path: string): Readable {
  // Standard input is often a socket, which cannot be opened by its path.
  if (isStandardInput(path)) return process.stdin;
  if (process.platform !== 'linux') return createReadStream(path);
  // Unlike a file's stream, this can be closed while it waits for a writer.
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new (load('node:net') as typeof Net).Socket({ fd, readable: true, writable: false });
}
