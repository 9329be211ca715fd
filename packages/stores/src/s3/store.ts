// Amazon S3, and the servers that speak its protocol.
import type { FileState, S3Settings } from '#core/plan/ops.js';
import type { Store } from '../common/store.js';
import { RemoteSource } from '../remote/remote-source.js';
import { remoteStore } from '../remote/remote-store.js';
import { partsOf, prefixOf } from './bucket.js';
import { list } from './listing.js';
import { S3Output } from './output.js';
import { S3Sink } from './sink.js';

export const s3Store: Store = {
  ...remoteStore(list),
  open: ({ path, state, access }) =>
    new RemoteSource(path, { s3: access?.s3 as S3Settings, ...partsOf(path) }, state as FileState),
  output: S3Output.open,
  create({ path, target, access }, name, place) {
    const final = place ? prefixOf(target) + place : target;
    return new S3Sink(name, place === undefined ? path + name : final, access?.s3 as S3Settings);
  },
};
