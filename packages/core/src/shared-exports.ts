// What a user's function may capture from Kindling itself. These travel by name, since every thread has them.
export { KindlingError, TaskError } from './errors.js';
export { fromModule } from './functions/modules/from-module.js';
export { perThread } from './functions/modules/per-thread.js';
export { hashCode } from './keys/hash-code.js';
export { KeyMap } from './keys/key-map.js';
export { HashPartitioner, Partitioner, RangePartitioner } from './partitioners.js';
export { taskContext } from './task-context.js';
