// The disks of this machine.
import { join } from 'node:path';
import type { Store } from '../common/store.js';
import { listInput } from './input-files.js';
import { hasChanged, LocalSink, LocalSource, versionOf } from './local-files.js';
import { LocalOutput } from './output.js';

export const localStore: Store = {
  isRemote: false,
  list: (entry, { cwd, subject }) => listInput(entry, cwd, subject),
  versionOf,
  open: (file) => new LocalSource(file),
  hasChanged,
  output: async (path, options) => new LocalOutput(path, options),
  create: (staging, name) => new LocalSink(join(staging.path, name)),
};
