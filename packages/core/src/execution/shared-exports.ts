// What a user's function may capture from Kindling itself. These travel by name, since every thread has them.

import { KindlingError, TaskError } from '#base/errors.js';
import { declareOwnExports } from '#closures/modules/exports-index.js';
import { fromModule } from '#closures/modules/from-module.js';
import { perThread } from '#closures/modules/per-thread.js';
import { hashCode } from '../keys/hash-code.js';
import { KeyMap } from '../keys/key-map.js';
import { HashPartitioner, Partitioner, RangePartitioner } from '../keys/partitioners.js';
import { taskContext } from './task-context.js';

const SHARED_EXPORTS = {
  fromModule,
  HashPartitioner,
  hashCode,
  KeyMap,
  KindlingError,
  Partitioner,
  perThread,
  RangePartitioner,
  TaskError,
  taskContext,
};

/** Each thread must call this before it packs or unpacks a function. */
export const declareSharedExports = (): void => declareOwnExports(SHARED_EXPORTS);
