import { schemeOf } from '#base/urls.js';
import { warn } from '#base/warnings.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import { BlockReader } from '#executor/blocks/reader.js';
import type { Storage } from '#executor/blocks/storage.js';
import { RegistryMirror } from '#executor/pool/slot.js';
import { encode, type Order } from '../protocol/messages.js';
import { pathsOf } from '../protocol/paths.js';
import type { Field } from '../protocol/wire.js';
import type { Batch, Member } from './batch.js';
import type { Bridge } from './bridge.js';
import { destinationOf, type Origin, routeOf } from './routing.js';
import { Shipment } from './shipment.js';

/** Sends the bridge a batch, and those of its modules and serialized closures that it does not have. */
export class Submitter {
  readonly #bridge: Bridge;
  readonly #storage: Storage;
  readonly #origins: ReadonlyMap<number, Origin>;
  readonly #shipment = new Shipment();
  readonly #mirror = new RegistryMirror();
  #hasWarnedOfSharing = false;

  constructor(bridge: Bridge, storage: Storage, origins: ReadonlyMap<number, Origin>) {
    this.#bridge = bridge;
    this.#storage = storage;
    this.#origins = origins;
  }

  forget(closureId: string): void {
    this.#mirror.forget(closureId);
  }

  submit({ id, destination, members }: Batch): void {
    const bridge = this.#bridge;
    const [{ wanted: first }] = members;
    const tasks = members.map((member) => this.#fieldsOf(member, destination));
    const closures = new Map(members.flatMap(({ wanted }) => [...wanted.dependencies.closures]));
    const lasting = new Set(members.flatMap(({ wanted }) => [...wanted.dependencies.lasting]));
    const usesS3 = members.some(({ wanted }) => pathsOf(wanted.work).some((path) => schemeOf(path) === 's3'));
    const files = this.#shipment.take(first.run.operation, closures.values(), usesS3);
    if (files.length > 0) bridge.send('modules', files.flat());
    const { register, forget } = this.#mirror.changesFor({ closures, lasting });
    for (const closureId of forget) bridge.send('forget', [closureId]);
    for (const serialized of register) {
      if (!lasting.has(serialized.id)) this.#warnIfShared(serialized);
      bridge.send('closure', [serialized.id, encode(serialized)]);
    }
    for (const fields of tasks) bridge.send('task', fields);
    const [, partitions] = destinationOf(first.work);
    bridge.send('run', [id, destination, partitions, [...closures.keys()].join(), first.stage.title]);
  }

  #fieldsOf({ wanted, output }: Member, destination: Batch['destination']): Field[] {
    const reader = new BlockReader(this.#storage);
    try {
      const { work, inputs, blocks } = routeOf(wanted.work, this.#origins, reader);
      const { partition, dependencies } = wanted;
      const [closures, lasting] = [[...dependencies.closures.keys()], [...dependencies.lasting]];
      const order: Order = { partition, work, closures, lasting, classes: dependencies.classes, output, destination };
      return [inputs.join(), encode(order), ...blocks];
    } finally {
      reader.close();
    }
  }

  #warnIfShared({ shared }: SerializedClosure): void {
    if (shared.length === 0 || this.#hasWarnedOfSharing) return;
    this.#hasWarnedOfSharing = true;
    warn(
      'KINDLING_SHARED_MEMORY_COPIED',
      'A function captures a SharedArrayBuffer. On a cluster each process gets a copy, so the driver sees nothing that ' +
        'tasks write there. Use an accumulator for that, and broadcast() for what they only read.',
    );
  }
}
