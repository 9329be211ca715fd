import { sliceStart } from './ops.js';
import type { Plan } from './plan.js';

/** One partition of one plan, as a task needs it. */
export interface StageNode {
  readonly plan: Plan;
  readonly partition: number;
  /** Whether its rows come from the executor's storage, which is where a stage ends. */
  readonly stored: boolean;
  /** Indexes of the nodes that it is computed from. */
  readonly inputs: number[];
}

type Place = readonly [plan: Plan, partition: number];

interface UnionLayout {
  readonly members: readonly Plan[];
  readonly starts: readonly number[];
}

/** A plan, cut off at the shuffles and caches beneath it. It has one task per partition. */
export class Stage {
  readonly root: Plan;
  readonly #isKept: (plan: Plan) => boolean;
  readonly #unions = new Map<Plan, UnionLayout>();

  constructor(root: Plan, isKept: (plan: Plan) => boolean) {
    this.root = root;
    this.#isKept = isKept;
  }

  /** All that the task for `partition` touches, the root first. A node that is reached twice is listed once. */
  nodesOf(partition: number): StageNode[] {
    const nodes: StageNode[] = [];
    const indexes = new Map<string, number>();
    const indexOf = ([plan, index]: Place): number => {
      const key = `${plan.id}:${index}`;
      const known = indexes.get(key);
      if (known !== undefined) return known;
      indexes.set(key, nodes.length);
      const stored = plan.op.kind === 'shuffle' || plan.op.kind === 'data' || this.#isKept(plan);
      return nodes.push({ plan, partition: index, stored, inputs: [] }) - 1;
    };
    indexOf([this.root, partition]);
    for (const node of nodes) {
      if (!node.stored) for (const place of this.#parentsOf(node)) node.inputs.push(indexOf(place));
    }
    return nodes;
  }

  #parentsOf({ plan, partition }: StageNode): Place[] {
    const { op, inputs } = plan;
    if (op.kind === 'union' && !op.aligned) return [this.#memberAt(plan, partition)];
    if (op.kind === 'coalesce') {
      const [from, to] = [partition, partition + 1].map((index) => sliceStart(index, inputs[0].count, plan.count));
      return Array.from({ length: to - from }, (_, offset) => [inputs[0], from + offset]);
    }
    if (op.kind === 'cartesian') {
      return [
        [inputs[0], Math.floor(partition / inputs[1].count)],
        [inputs[1], partition % inputs[1].count],
      ];
    }
    return inputs.map((input) => [input, partition]);
  }

  #memberAt(union: Plan, partition: number): Place {
    const { members, starts } = this.#unions.get(union) ?? this.#flatten(union);
    let low = 0;
    for (let high = members.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= partition) low = middle;
      else high = middle - 1;
    }
    return [members[low], partition - starts[low]];
  }

  /** Nested unions become one list, or each task of a long chain of them would walk the whole chain. */
  #flatten(union: Plan): UnionLayout {
    const members: Plan[] = [];
    const starts: number[] = [];
    const pending = union.inputs.toReversed();
    let start = 0;
    for (let plan = pending.pop(); plan !== undefined; plan = pending.pop()) {
      if (plan.count === 0) continue;
      if (plan.op.kind === 'union' && !plan.op.aligned && !this.#isKept(plan)) {
        for (const input of plan.inputs.toReversed()) pending.push(input);
      } else {
        members.push(plan);
        starts.push(start);
        start += plan.count;
      }
    }
    this.#unions.set(union, { members, starts });
    return { members, starts };
  }
}
