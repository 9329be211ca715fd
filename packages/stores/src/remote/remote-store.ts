// What the stores on servers have in common.
import type { FileVersion, Listing, ListOptions, Store } from '../common/store.js';
import { isOwnServer, serverOf } from './own-server.js';
import { run, runBlocking, type Steps } from './steps.js';

export function remoteStore(
  list: (entry: string, options: ListOptions) => Steps<Listing>,
): Omit<Store, 'open' | 'output' | 'create'> {
  return {
    isRemote: true,
    list: (entry, options) => runBlocking(list(entry, options)),
    listAsync: (entry, options) => run(list(entry, options)),
    wouldDeadlock(entry, options) {
      const first = list(entry, options).next([]);
      return !first.done && first.value.map(serverOf).some(isOwnServer);
    },
    versionOf: ({ version }) => version as FileVersion,
    // Each read is checked against the listing, and fails if the file has changed.
    hasChanged: () => false,
  };
}
