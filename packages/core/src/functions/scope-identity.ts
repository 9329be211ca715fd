/** Tells apart scopes that look the same. Only a heap snapshot shows their identity, so this is a last resort. */
import type { Callable } from './callable.js';
import { post, session } from './inspector.js';

/** A snapshot takes about a second for every 20 MB of heap, and several times the heap's memory. */
const MAX_HEAP_BYTES = 128 * 2 ** 20;

interface Snapshot {
  readonly snapshot: { readonly meta: { node_fields: string[]; edge_fields: string[]; edge_types: [string[]] } };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

/** Scopes never change hands, so an answer holds for good. Numbers compare only within one snapshot. */
const known = new WeakMap<Callable, Map<string, { readonly snapshot: number; readonly owner: number }>>();
let snapshots = 0;
/** Makes the functions findable in the snapshot. */
let beacon: Record<string, Callable> | undefined;

/** For each function, a number for the scope in which it finds `name`. Undefined if that cannot be found out. */
export function ownersOf(functions: readonly Callable[], name: string): number[] | undefined {
  const answers = functions.map((fn) => known.get(fn)?.get(name));
  if (answers.every((answer) => answer && answer.snapshot === answers[0]?.snapshot))
    return answers.map((answer) => answer?.owner ?? -1);
  if (process.memoryUsage().heapUsed > MAX_HEAP_BYTES) return undefined;

  const prefix = `kindling closure ${++snapshots} `;
  beacon = Object.fromEntries(functions.map((fn, index) => [prefix + index, fn]));
  const heap = new Heap(takeSnapshot());
  const nodes = heap.targetsOf(Object.keys(beacon));
  beacon = undefined;

  const owners = nodes.map((node) => {
    let scope = node === undefined ? undefined : heap.follow(node, 'internal', 'context');
    while (scope !== undefined && heap.follow(scope, 'context', name) === undefined)
      scope = heap.follow(scope, 'internal', 'previous');
    return scope ?? -1;
  });
  if (owners.includes(-1)) return undefined;
  for (const [index, fn] of functions.entries()) {
    known.set(fn, (known.get(fn) ?? new Map()).set(name, { snapshot: snapshots, owner: owners[index] }));
  }
  return owners;
}

function takeSnapshot(): Snapshot {
  const chunks: string[] = [];
  const collect = ({ params }: { params: { chunk: string } }): void => void chunks.push(params.chunk);
  session().on('HeapProfiler.addHeapSnapshotChunk', collect);
  try {
    // Without numeric values, a variable that holds a small integer is left out.
    post('HeapProfiler.takeHeapSnapshot', { captureNumericValue: true });
  } finally {
    session().off('HeapProfiler.addHeapSnapshotChunk', collect);
    post('HeapProfiler.disable');
  }
  return JSON.parse(chunks.join('')) as Snapshot;
}

/** Nodes are named by their offset in `nodes`. An edge is its type, its name and its target. */
class Heap {
  private readonly data: Snapshot;
  private readonly nodeSize: number;
  private readonly edgeSize: number;
  private readonly edgeTypes: readonly string[];
  private readonly firstEdges: Uint32Array;

  constructor(data: Snapshot) {
    const {
      node_fields: nodeFields,
      edge_fields: edgeFields,
      edge_types: [edgeTypes],
    } = data.snapshot.meta;
    this.data = data;
    this.nodeSize = nodeFields.length;
    this.edgeSize = edgeFields.length;
    this.edgeTypes = edgeTypes;
    this.firstEdges = new Uint32Array(data.nodes.length / this.nodeSize + 1);
    const edgeCount = nodeFields.indexOf('edge_count');
    for (let node = 1; node < this.firstEdges.length; node++) {
      this.firstEdges[node] =
        this.firstEdges[node - 1] + data.nodes[(node - 1) * this.nodeSize + edgeCount] * this.edgeSize;
    }
  }

  follow(node: number, type: string, name: string): number | undefined {
    const { edges, strings } = this.data;
    const index = node / this.nodeSize;
    for (let edge = this.firstEdges[index]; edge < this.firstEdges[index + 1]; edge += this.edgeSize) {
      if (this.edgeTypes[edges[edge]] === type && strings[edges[edge + 1]] === name) return edges[edge + 2];
    }
    return undefined;
  }

  /** The values of the properties with these names, whichever object has them. */
  targetsOf(names: readonly string[]): (number | undefined)[] {
    const { edges, strings } = this.data;
    const targets = new Map<string, number | undefined>(names.map((name) => [name, undefined]));
    const property = this.edgeTypes.indexOf('property');
    for (let edge = 0; edge < edges.length; edge += this.edgeSize) {
      if (edges[edge] === property && targets.has(strings[edges[edge + 1]]))
        targets.set(strings[edges[edge + 1]], edges[edge + 2]);
    }
    return [...targets.values()];
  }
}
