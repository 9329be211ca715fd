import { resolve } from 'node:path';
import { flag, oneOf, options, pathOf } from '../arguments.js';
import type { Action, ActionOptions } from './action.js';

export interface SaveOptions extends ActionOptions {
  /** Replaces an earlier job's output, once the new one is complete. */
  readonly overwrite?: boolean;
  readonly compression?: 'gzip' | 'none';
}

export function saveOptions(operation: string, given: SaveOptions | undefined): SaveOptions {
  return options(operation, given, ['overwrite', 'compression', 'signal']);
}

export function saveAsTextFile({ operation, input, job }: Action, dir: unknown, chosen: SaveOptions): Promise<void> {
  const { overwrite = false, compression = 'none' } = chosen;
  return job.saveAsText(input, resolve(pathOf(operation, 'its folder', dir)), {
    overwrite: flag(operation, 'overwrite', overwrite),
    compression: oneOf(operation, 'compression', compression, ['gzip', 'none']) === 'gzip' ? 'gzip' : undefined,
  });
}
