// The list of all stores, by the scheme of a path.
import { load } from '#base/lazy.js';
import { schemeOf } from '#base/urls.js';
import type { FileVersion, Source, Store } from '../common/store.js';
import { localStore } from '../local/store.js';
import type * as RemoteStores from './remote-stores.js';

let remote: typeof RemoteStores | undefined;

export function storeOf(path: string): Store {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localStore;
  // The build puts them beside the bundle. They are not imported, since `getNumPartitions()` cannot wait for that.
  remote ??= load('./remote-stores.cjs') as typeof RemoteStores;
  return scheme === 's3' ? remote.s3Store : remote.httpStore;
}

export function withSource<T>(file: FileVersion, use: (source: Source) => T): T {
  const source = storeOf(file.path).open(file);
  try {
    return use(source);
  } finally {
    source.close();
  }
}
