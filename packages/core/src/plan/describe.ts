import type { Plan } from './plan.js';

const MAX_INDENT = 40;

/** A lineage as text, a line per step, newest first. A shuffle or a further input indents what lies behind it. */
export function describeLineage(root: Plan, name: string | undefined): string {
  const lines: string[] = [];
  const seen = new Set<Plan>();
  const pending: [Plan, number][] = [[root, 0]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [plan, depth] = next;
    const isShuffle = plan.op.kind === 'shuffle';
    const notes = [plan === root && name, isShuffle && 'shuffle', seen.has(plan) && 'as above'].filter(Boolean);
    const suffix = notes.length > 0 ? ` [${notes.join(', ')}]` : '';
    lines.push(`${'  '.repeat(Math.min(depth, MAX_INDENT))}(${plan.count}) ${plan.operation} #${plan.id}${suffix}`);
    if (seen.has(plan)) continue;
    seen.add(plan);
    const inner = isShuffle || plan.inputs.length > 1 ? depth + 1 : depth;
    for (const input of plan.inputs.toReversed()) pending.push([input, inner]);
  }
  return lines.join('\n');
}
