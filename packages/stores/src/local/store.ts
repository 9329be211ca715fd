// The disks of this machine.
import { join } from 'node:path';
import type { Store } from '../common/store.js';
import { listInput } from './input-files.js';
import { hasChanged, LocalSink, LocalSource, versionOf } from './local-files.js';

export const localStore: Store = {
  isRemote: false,
  list: (entry, { cwd, subject }) => listInput(entry, cwd, subject),
  versionOf,
  open: (file) => new LocalSource(file),
  hasChanged,
  // Only the driver needs it, and threads start sooner without.
  output: async (path, options) => new (await import('./output.js')).LocalOutput(path, options),
  create: (staging, name) => new LocalSink(join(staging.path, name)),
};
