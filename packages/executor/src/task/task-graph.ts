// How the nodes of a task hang together: which are shared, and which steps are fused onto which source.
import type { TaskNode } from '../protocol/messages.js';

/** Steps from a source to a sink, as a list whose tail the branches of a union share. */
interface Chain<Step> {
  readonly step: Step;
  readonly next: Chain<Step> | undefined;
}

export interface Branch<Step> {
  readonly source: number;
  readonly chain: Chain<Step> | undefined;
}

const LEAVES: readonly TaskNode['op']['kind'][] = ['range', 'stored', 'runs', 'files'];
const FUSED: readonly TaskNode['op']['kind'][] = ['step', 'union', 'coalesce'];

export class TaskGraph {
  readonly #nodes: readonly TaskNode[];
  readonly #readers: Int32Array;
  readonly #lastReader: Int32Array;

  constructor(nodes: readonly TaskNode[]) {
    this.#nodes = nodes;
    this.#readers = new Int32Array(nodes.length);
    this.#lastReader = new Int32Array(nodes.length);
    nodes.forEach(({ inputs }, reader) => {
      for (const input of inputs) {
        this.#readers[input]++;
        this.#lastReader[input] = reader;
      }
    });
  }

  /** A node with several readers is computed once, or an RDD joined to itself would double the work at each level. */
  isShared(index: number): boolean {
    return this.#readers[index] > 1 && !LEAVES.includes(this.#nodes[index].op.kind);
  }

  /** A branch starts at a shared node, unless that is the root and `computesRoot` is set. */
  branchesOf<Step>(root: number, computesRoot: boolean, stepOf: (node: TaskNode) => Step): Branch<Step>[] {
    const branches: Branch<Step>[] = [];
    const pending: Branch<Step>[] = [{ source: root, chain: undefined }];
    for (let branch = pending.pop(); branch !== undefined; branch = pending.pop()) {
      const node = this.#nodes[branch.source];
      const { op, inputs } = node;
      if (this.isShared(branch.source) && !(computesRoot && branch.source === root)) branches.push(branch);
      else if (op.kind === 'step')
        pending.push({ source: inputs[0], chain: { step: stepOf(node), next: branch.chain } });
      else if (op.kind !== 'union' && op.kind !== 'coalesce') branches.push(branch);
      else for (const source of inputs.toReversed()) pending.push({ source, chain: branch.chain });
    }
    return branches;
  }

  /** Whether one row of a source may become any number of rows of this node. */
  multiplies(index: number): boolean {
    const reached = new Set([index]);
    for (const each of reached) {
      const { op, inputs } = this.#nodes[each];
      if (op.kind === 'partitions' || (op.kind === 'step' && op.step.type.startsWith('flatMap'))) return true;
      for (const input of inputs) reached.add(input);
    }
    return false;
  }

  /** The operation nearest after a node that may keep its rows. */
  keeperAfter(index: number): string {
    let at = this.#lastReader[index];
    while (at !== 0 && FUSED.includes(this.#nodes[at].op.kind)) at = this.#lastReader[at];
    return this.#nodes[at].operation;
  }
}
