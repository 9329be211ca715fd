import { callSite } from '#closures/inspection/call-site.js';
import type { CallSite } from '../insight/events.js';
import type { PartitionerLike } from '../keys/partitioners.js';
import type { FileInput, KeyPlacement, Op } from './ops.js';
import { type Shipped, shippedIn } from './refs.js';

/** How the keys of a plan lie in its partitions. */
export interface Partitioning {
  readonly partitioner: PartitionerLike;
  readonly count: number;
  readonly placement: KeyPlacement;
}

interface Traits {
  readonly partitioning?: Partitioning | undefined;
  readonly files?: FileInput;
  /** The call that the plan stands for, if that is not the one under way. */
  readonly site?: CallSite | undefined;
}

let nextId = 0;

/** One node of a lineage. What it computes never changes, and making one registers and runs nothing. */
export class Plan {
  readonly id = nextId++;
  /** The method that the user called, for messages. */
  readonly operation: string;
  readonly site: CallSite | undefined;
  /** From `setName()`. */
  name: string | undefined;
  readonly op: Op;
  readonly partitioning: Partitioning | undefined;
  readonly files: FileInput | undefined;
  #inputs: readonly Plan[];
  #shipped: readonly Shipped[];
  #count: number | undefined;

  constructor(operation: string, op: Op, inputs: readonly Plan[], traits: Traits = {}) {
    this.operation = operation;
    this.site = traits.site ?? callSite();
    this.op = op;
    this.partitioning = traits.partitioning;
    this.files = traits.files;
    this.#inputs = inputs;
    this.#shipped = shippedIn(op);
    if (op.kind === 'range' || op.kind === 'data' || op.kind === 'shuffle') this.#count = op.count;
  }

  get inputs(): readonly Plan[] {
    return this.#inputs;
  }

  get shipped(): readonly Shipped[] {
    return this.#shipped;
  }

  /** The number of partitions. Found with an explicit stack, as lineages get too long for recursion. */
  get count(): number {
    const pending: Plan[] = [this];
    while (this.#count === undefined) {
      const plan = pending[pending.length - 1];
      const depth = pending.length;
      for (const input of plan.#inputs) if (input.#count === undefined) pending.push(input);
      if (pending.length > depth) continue;
      plan.#count ??= plan.#countFromInputs();
      pending.pop();
    }
    return this.#count;
  }

  #countFromInputs(): number {
    if (this.files !== undefined) return this.files.splits().length;
    const counts = this.#inputs.map((input) => input.count);
    if (this.op.kind === 'union' && !this.op.aligned) return counts.reduce((sum, count) => sum + count, 0);
    if (this.op.kind === 'coalesce') return Math.min(this.op.count, counts[0]);
    return this.op.kind === 'cartesian' ? counts[0] * counts[1] : counts[0];
  }

  /** Lets go of the ancestors, once a checkpoint holds every partition. */
  cutLineage(): void {
    this.#count = this.count;
    this.#inputs = [];
    this.#shipped = [];
  }
}

/** A plan and each of its ancestors, once. */
export function lineageOf(root: Plan): Set<Plan> {
  const seen = new Set([root]);
  for (const plan of seen) for (const input of plan.inputs) seen.add(input);
  return seen;
}

export const partitionsOf = (plan: Plan): number[] => Array.from({ length: plan.count }, (_, index) => index);
