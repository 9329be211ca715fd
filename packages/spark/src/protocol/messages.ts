// What the driver and the hosts, the Node processes under Spark's executors, tell each other. The JVM reads none of it.
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { decodeValue, encodeValue } from '#closures/values/codec.js';
import type { Reply, Task } from '#executor/protocol/messages.js';

/** Where a task's blocks go. Spark keeps them in all cases but the first. */
export type Destination = 'driver' | 'shuffle' | 'cache' | 'disk' | 'checkpoint';

/** They may hold secrets, so they go on no command line and into none of Spark's properties. */
export interface HostSettings {
  readonly memoryLimit: number;
  readonly maxAttempts: number;
  /** The serialized closure ID of the `setup` function. */
  readonly setup: string | undefined;
  readonly cwd: string;
  readonly timeZone: string | undefined;
}

/** A task, whose tables stand for blocks as `blocks.ts` describes. */
export interface Order extends Pick<Task, 'partition' | 'work' | 'closures' | 'classes'> {
  /** The serialized closures of broadcasts. */
  readonly lasting: readonly string[];
  /** The number that its blocks go by on the cluster. */
  readonly output: number;
  readonly destination: Destination;
}

export type Printed = readonly (readonly [stream: 'stdout' | 'stderr', chunk: string | Uint8Array])[];

export interface Report {
  readonly reply: Extract<Reply, { kind: 'done' }>;
  /** What the task's files are named after. */
  readonly owner: number;
  readonly printed: Printed;
}

/** Why a task has failed for good. */
export interface Failure extends Pick<Order, 'output' | 'partition'> {
  readonly attempts: number;
  readonly printed: Printed;
  /** A path of the task's that its host does not have. */
  readonly missing: { readonly path: string; readonly host: string } | undefined;
  readonly reason:
    | Extract<Reply, { kind: 'threw' }>
    | { readonly kind: 'died'; readonly message: string; readonly code: string | undefined }
    /** Spark has computed an input again, and got other blocks. */
    | { readonly kind: 'changed' };
}

interface SharedCopy {
  readonly sharedCopy: Uint8Array;
}

/** Changes plain data in place. */
function replacing(data: unknown, replace: (value: object) => object | undefined): unknown {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return data;
  const replacement = replace(data);
  if (replacement !== undefined) return replacement;
  for (const [name, field] of Object.entries(data)) Reflect.set(data, name, replacing(field, replace));
  return data;
}

/**
 * Encodes what could be posted to a thread. Not with `v8.serialize`, as the two ends may run other versions of Node.
 */
export function encode(data: object): Uint8Array {
  const copyShared = (value: object): SharedCopy | undefined =>
    value instanceof SharedArrayBuffer ? { sharedCopy: new Uint8Array(value).slice() } : undefined;
  return new Uint8Array(encodeValue(replacing(structuredClone(data), copyShared), new ClassRegistry()));
}

export function decode<T>(bytes: Uint8Array): T {
  const share = ({ sharedCopy }: Partial<SharedCopy>): SharedArrayBuffer | undefined => {
    if (sharedCopy === undefined) return undefined;
    const shared = new SharedArrayBuffer(sharedCopy.length);
    new Uint8Array(shared).set(sharedCopy);
    return shared;
  };
  return replacing(decodeValue(bytes, new ClassRegistry()), share) as T;
}
