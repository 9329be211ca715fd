// Single files on web servers.
import { KindlingError } from '#base/errors.js';
import { hashOf } from '#base/lazy.js';
import type { Access, FileState } from '#core/plan/ops.js';
import type { FileVersion, Listing, ListOptions, Source, Store } from '../common/store.js';
import { LocalSource } from '../local/local-files.js';
import { Transfer } from '../remote/channel.js';
import { valueIn } from '../remote/failures.js';
import { RemoteSource } from '../remote/remote-source.js';
import { remoteStore } from '../remote/remote-store.js';
import { ask, type Steps } from '../remote/steps.js';
import type { Probe } from '../transfer/protocol.js';

/** Stands in for a size that the server does not tell, when files are shared out among partitions. */
const GUESSED_BYTES = 32 << 20;

function* list(url: string, { subject }: ListOptions): Steps<Listing> {
  // The password and the query may be secrets, so only `access` has them.
  const { origin, pathname } = new URL(url);
  const path = origin + pathname;
  const { hasRanges, ...state } = valueIn(yield* ask<Probe>({ kind: 'probe', url }), { subject, verb: 'read', path });
  // If nothing tells versions apart, only a single answer is sure not to be a mix.
  const isWhole = !hasRanges || (state.tag === undefined && Number.isNaN(state.modified));
  const size = Number.isNaN(state.size) ? GUESSED_BYTES : state.size;
  const version = { path, state, access: { url, isWhole } };
  const files = [{ path, size, modified: state.modified, folders: [], version }];
  return { kind: 'files', files, isGlob: false, savedTypes: new Map() };
}

function open({ path, state, access }: FileVersion, newSpool?: () => string): Source {
  const { url, isWhole } = access as Required<Access>;
  if (!isWhole || state?.size === 0) return new RemoteSource(path, { url }, state as FileState);
  if (newSpool === undefined) throw new KindlingError('INTERNAL', `Only a task can open ${path}.`);
  // Formats go back and forth in a file, which this server does not allow.
  const spool = newSpool();
  const checksum = valueIn(new Transfer<number>({ kind: 'download', url, state, file: spool }).wait(), {
    subject: 'A task',
    verb: 'read',
    path,
  });
  return Object.assign(new LocalSource({ path, spool }), { download: { id: hashOf(url), path, checksum } });
}

function refuseWriting(): never {
  throw new KindlingError('INTERNAL', 'A web server cannot be written to.');
}

export const httpStore: Store = { ...remoteStore(list), open, output: refuseWriting, create: refuseWriting };
