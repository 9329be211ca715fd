// Finds the bounds that a filter puts on fields, so that a reader can skip rows that it would drop.
import type { Description } from '#closures/format/description.js';
import type { FieldRange } from '#core/plan/projection.js';
import type { Ref } from '#core/plan/refs.js';
import type { StageNode } from '#core/plan/stage.js';
import { summaryOf } from '../demand/summary.js';
import { describeRef } from '../library/models.js';
import { treeOf } from '../syntax/statements.js';
import type { Node, Variable } from '../syntax/tree.js';

/** The row, one of its fields, or a constant, which is `primitive` if it bounds nothing. A Date is no number to `===`. */
type Operand = 'row' | 'primitive' | { readonly field: string } | { readonly number: number; readonly isDate: boolean };

const MIRRORED = new Map([
  ['<', '>'],
  ['<=', '>='],
  ['>', '<'],
  ['>=', '<='],
  ['===', '==='],
]);

interface FilterRanges {
  readonly ranges: readonly FieldRange[];
  /** Whether the filter does nothing else, so that it can neither throw nor be noticed. */
  readonly isComplete: boolean;
}

/** The filters that all rows of a node go through first, in their order. */
export function filtersAfter(nodes: readonly StageNode[], index: number): Ref[] {
  const filters: Ref[] = [];
  for (let node = index; ; ) {
    const readers = [...nodes.keys()].filter((reader) => nodes[reader].inputs.includes(node));
    const op = readers.length === 1 ? nodes[readers[0]].plan.op : undefined;
    if (op?.kind === 'step' && op.step.type === 'filter') filters.push(op.step.f);
    else if (op?.kind !== 'union' && op?.kind !== 'coalesce') return filters;
    [node] = readers;
  }
}

export function rangesOf(filters: readonly Ref[]): FieldRange[] {
  const all: FieldRange[] = [];
  for (const filter of filters) {
    const { ranges, isComplete } = leadingRanges(filter);
    all.push(...ranges);
    if (!isComplete) break;
  }
  return all;
}

/** The comparisons with constants that a filter starts with. */
function leadingRanges(filter: Ref): FilterRanges {
  const description = describeRef(filter);
  const tree = description.kind === 'function' && filter.kind === 'shipped' ? treeOf(description.source) : undefined;
  if (description.kind !== 'function' || tree?.type !== 'function' || tree.form !== 'plain')
    return { ranges: [], isComplete: false };
  const ranges: FieldRange[] = [];
  const variables = new Map<Variable, Operand>(tree.parameters.slice(0, 1).map((parameter) => [parameter, 'row']));

  function operandOf(node: Node): Operand | undefined {
    if (node.type === 'local') return variables.get(node.variable);
    if (node.type === 'literal') return constantOf({ kind: 'primitive', value: node.value });
    if (node.type === 'outer') {
      const captured = description.kind === 'function' ? description.captures.get(node.name) : undefined;
      // The rest of the filter may set a Date to another time.
      return captured?.kind === 'date' && !summaryOf(filter).isStable ? undefined : constantOf(captured);
    }
    const isField = node.type === 'member' && node.key.type === 'literal' && operandOf(node.object) === 'row';
    return isField && node.key.type === 'literal' ? { field: String(node.key.value) } : undefined;
  }

  /** These two say whether they understood all of the node. */
  function readTest(node: Node): boolean {
    if (node.type === 'logical') return node.operator === '&&' && readTest(node.left) && readTest(node.right);
    if (node.type !== 'binary' || !(MIRRORED.has(node.operator) || node.operator === '!==')) return false;
    const [left, right] = [operandOf(node.left), operandOf(node.right)];
    const mirrored = MIRRORED.get(node.operator);
    const range = mirrored && (rangeOf(left, node.operator, right) ?? rangeOf(right, mirrored, left));
    if (range) return ranges.push(range) > 0;
    // Strict equality converts nothing, so the comparisons after it count too.
    return node.operator.length === 3 && left !== undefined && right !== undefined;
  }

  let hasReturned = false;
  function readStatement(node: Node): boolean {
    if (hasReturned) return true;
    if (node.type === 'sequence') return node.items.every(readStatement);
    hasReturned = node.type === 'return';
    if (node.type === 'return') return readTest(node.value);
    const operand = node.type === 'declare' && !node.variable.isAssigned ? operandOf(node.value) : undefined;
    if (node.type === 'declare' && operand !== undefined) variables.set(node.variable, operand);
    return operand !== undefined;
  }

  return { isComplete: readStatement(tree.body), ranges };
}

function constantOf(description: Description | undefined): Operand | undefined {
  if (description?.kind === 'date') return { number: description.time, isDate: true };
  const value = description?.kind === 'primitive' ? description.value : undefined;
  const isExact = typeof value === 'number' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value)));
  if (isExact) return { number: Number(value), isDate: false };
  return description?.kind === 'primitive' ? 'primitive' : undefined;
}

function rangeOf(left: Operand | undefined, operator: string, right: Operand | undefined): FieldRange | undefined {
  if (typeof left !== 'object' || typeof right !== 'object' || !('field' in left) || !('number' in right))
    return undefined;
  if (Number.isNaN(right.number) || (right.isDate && operator === '===')) return undefined;
  return {
    name: left.field,
    dropsNaN: true,
    least: operator[0] === '<' ? -Infinity : right.number,
    most: operator[0] === '>' ? Infinity : right.number,
  };
}
