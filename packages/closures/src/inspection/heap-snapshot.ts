/**
 * Two things about a closure may show only in a heap snapshot: which scope a variable lives in, and an arrow
 * function's `this`. A snapshot is slow, so this is a last resort, and its answers are kept.
 */

import { v8 } from '#base/lazy.js';
import { defer } from '#base/timers.js';
import type { Callable } from './callable.js';
import { heapIdOf, objectByHeapId } from './inspector.js';
import { probeReceiver } from './receiver-probe.js';

/** A snapshot takes about a second for every 20 MB of heap, and several times the heap's memory. */
const MAX_HEAP_BYTES = 128 * 2 ** 20;

interface Snapshot {
  readonly snapshot: { readonly meta: { node_fields: string[]; edge_fields: string[]; edge_types: [string[]] } };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

const scopeIds = new WeakMap<Callable, Map<string, number>>();
const receivers = new WeakMap<Callable, object>();
let latest: Heap | undefined;

/** A number for the scope in which `fn` finds `name`, the same from one snapshot to the next. Undefined if unknown. */
export function scopeIdOf(fn: Callable, name: string): number | undefined {
  const known = scopeIds.get(fn) ?? new Map<string, number>();
  const id = known.get(name) ?? findVariable(fn, name)?.scopeId;
  if (id !== undefined) scopeIds.set(fn, known.set(name, id));
  return id;
}

/** The `this` of an arrow function. Undefined if unknown, or not an object. */
export function receiverOf(fn: Callable, candidates: readonly object[]): object | undefined {
  if (receivers.has(fn)) return receivers.get(fn);
  const probed = probeReceiver(fn, candidates);
  if (probed) return receivers.set(fn, probed).get(fn);
  const id = findVariable(fn, 'this')?.valueId;
  if (id === undefined) return undefined;
  // Finding an object by its ID scans the whole heap, so the likely ones are asked for theirs first.
  let receiver: unknown;
  for (const candidate of candidates) if (receiver === undefined && heapIdOf(candidate) === id) receiver = candidate;
  receiver ??= objectByHeapId(id);
  if (Object(receiver) === receiver) receivers.set(fn, receiver as object);
  return receivers.get(fn);
}

function findVariable(fn: Callable, name: string): { scopeId: number; valueId: number } | undefined {
  let node = latest?.nodeById(heapIdOf(fn));
  if (!latest || node === undefined) {
    if (!latest && process.memoryUsage().heapUsed > MAX_HEAP_BYTES) return undefined;
    latest = undefined; // or the new snapshot would contain the old one
    latest = new Heap(takeSnapshot());
    defer(() => {
      latest = undefined;
    });
    node = latest.nodeById(heapIdOf(fn));
  }
  let scope = node === undefined ? undefined : latest.follow(node, 'internal', 'context');
  for (; scope !== undefined; scope = latest.follow(scope, 'internal', 'previous')) {
    const value = latest.follow(scope, 'context', name);
    if (value !== undefined) return { scopeId: latest.idOf(scope), valueId: latest.idOf(value) };
  }
  return undefined;
}

function takeSnapshot(): Snapshot {
  // Without numeric values, a variable that holds a small integer is left out.
  const stream = v8().getHeapSnapshot({ exposeNumericValues: true });
  // The stream fills up synchronously on the first read.
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) chunks.push(chunk);
  return JSON.parse(Buffer.concat(chunks).toString()) as Snapshot;
}

/** Nodes are named by their offset in `nodes`. An edge is its type, its name and its target. */
class Heap {
  private readonly data: Snapshot;
  private readonly nodeSize: number;
  private readonly edgeSize: number;
  private readonly idField: number;
  private readonly firstEdges: Uint32Array;

  constructor(data: Snapshot) {
    const { node_fields: nodeFields, edge_fields: edgeFields } = data.snapshot.meta;
    this.data = data;
    this.nodeSize = nodeFields.length;
    this.edgeSize = edgeFields.length;
    this.idField = nodeFields.indexOf('id');
    this.firstEdges = new Uint32Array(data.nodes.length / this.nodeSize + 1);
    const edgeCount = nodeFields.indexOf('edge_count');
    for (let index = 1; index < this.firstEdges.length; index++) {
      const count = data.nodes[(index - 1) * this.nodeSize + edgeCount];
      this.firstEdges[index] = this.firstEdges[index - 1] + count * this.edgeSize;
    }
  }

  idOf(node: number): number {
    return this.data.nodes[node + this.idField];
  }

  nodeById(id: number): number | undefined {
    for (let node = 0; node < this.data.nodes.length; node += this.nodeSize) if (this.idOf(node) === id) return node;
    return undefined;
  }

  follow(node: number, type: string, name: string): number | undefined {
    const { edges, strings, snapshot } = this.data;
    const [types] = snapshot.meta.edge_types;
    const index = node / this.nodeSize;
    for (let edge = this.firstEdges[index]; edge < this.firstEdges[index + 1]; edge += this.edgeSize) {
      if (types[edges[edge]] === type && strings[edges[edge + 1]] === name) return edges[edge + 2];
    }
    return undefined;
  }
}
