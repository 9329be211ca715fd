// A plan as text: by lineage for toDebugString(), and by stage for explain().
import type { Stored } from '../execution/executor.js';
import { planStages, type StoredOf, stagesToRun } from '../execution/planned-stages.js';
import { at, counted } from '../insight/wording.js';
import type { StageContents } from '../plan/outline.js';
import type { Plan } from '../plan/plan.js';

const MAX_INDENT = 40;

const bracketed = (notes: readonly (string | false | undefined)[]): string =>
  notes.map((note) => (note ? ` [${note}]` : '')).join('');

const titleOf = (plan: Plan): string => `(${plan.count}) ${plan.operation} #${plan.id}`;

function persistenceNote(plan: Plan, { persistence, keptPartitions }: Stored): string | undefined {
  if (persistence === undefined) return undefined;
  const what = persistence.cutsLineage ? 'checkpoint' : persistence.onDisk ? 'cached on disk' : 'cached';
  return `${what}: ${keptPartitions} of ${counted(plan.count, 'partition')} ready`;
}

/** Says so if a by-key operation found an input already partitioned as it needs it. */
function inPlaceNote({ op, inputs, operation, site }: Plan): string | undefined {
  if (op.kind !== 'combine' && op.kind !== 'cogroup' && op.kind !== 'sort') return undefined;
  const isOwnShuffle = (input: Plan): boolean =>
    input.op.kind === 'shuffle'
      ? ['bucket', 'combine', 'reduce'].includes(input.op.exchange.type)
      : operation === 'intersection' && input.site === site;
  const inPlace = new Set(inputs.filter((input) => !isOwnShuffle(input)).map(({ id }) => `#${id}`));
  return inPlace.size === 0 ? undefined : `shuffle skipped: ${[...inPlace].join(' and ')} already partitioned`;
}

/** A line per step, newest first. A shuffle or a further input indents what lies behind it. */
export function describeLineage(root: Plan, storedOf: StoredOf): string {
  const lines: string[] = [];
  const seen = new Set<Plan>();
  const pending: [Plan, number][] = [[root, 0]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [plan, depth] = next;
    const isShuffle = plan.op.kind === 'shuffle';
    const stored = storedOf(plan);
    const notes = seen.has(plan)
      ? ['as above']
      : [isShuffle && 'shuffle', stored.isShuffled && 'already run', inPlaceNote(plan), persistenceNote(plan, stored)];
    const indent = '  '.repeat(Math.min(depth, MAX_INDENT));
    lines.push(`${indent}${titleOf(plan)}${at(plan.site)}${bracketed([plan.name, ...notes])}`);
    if (seen.has(plan)) continue;
    seen.add(plan);
    const inner = isShuffle || plan.inputs.length > 1 ? depth + 1 : depth;
    for (const input of plan.inputs.toReversed()) pending.push([input, inner]);
  }
  return lines.join('\n');
}

/** A paragraph per stage, in an order in which they could run. */
export function describeStages(
  root: Plan,
  storedOf: StoredOf,
  optimizations: ReadonlyMap<Plan, readonly string[]>,
): string {
  const stages = planStages(root, storedOf);
  const numbers = new Map(stages.map((stage, index) => [stage, index + 1]));
  const toRun = stagesToRun(stages);
  const paragraphs = stages.map((stage) => {
    const { kind, last, tasks, steps, stored, sources } = stage;
    const skipped = stage.isThere ? 'skipped: already run' : !toRun.has(stage) && 'skipped: not needed';
    const fused = fusedIn(stage);
    const line = (plan: Plan, ...notes: (string | false | undefined)[]): string =>
      `  ${titleOf(plan)}${at(plan.site)}${bracketed([plan.name, ...notes])}`;
    const kept = (plan: Plan): string | undefined => persistenceNote(plan, storedOf(plan));
    return [
      `Stage ${numbers.get(stage)}: ${kind}, ${counted(tasks, 'task')}${bracketed([skipped])}`,
      ...stored.map((plan, i) =>
        line(plan, `from stage ${numbers.get(sources[i])}`, sources[i].kind === 'cache' && kept(plan)),
      ),
      ...steps.map((plan) =>
        line(plan, fused.has(plan) && 'fused', inPlaceNote(plan), kept(plan), ...(optimizations.get(plan) ?? [])),
      ),
      ...(kind === 'shuffle' ? [line(last, 'shuffle', ...(optimizations.get(last) ?? []))] : []),
    ].join('\n');
  });
  return paragraphs.join('\n');
}

/** The steps that share a loop with a neighbouring step. */
function fusedIn({ steps }: StageContents): Set<Plan> {
  const rowWise = new Set(steps.filter(({ op }) => op.kind === 'step'));
  const fused = new Set<Plan>();
  for (const plan of rowWise) if (rowWise.has(plan.inputs[0])) fused.add(plan).add(plan.inputs[0]);
  return fused;
}
