// A row that was stored is a copy, so it is `===` to nothing that a function captured.
import { warnOnce } from '#base/warnings.js';
import { showSite } from '#closures/inspection/call-site.js';
import type { Executor } from '../execution/executor.js';
import type { Plan } from '../plan/plan.js';

/** These hand their inputs' rows to the next function as they are. */
const PASSING: readonly Plan['op']['kind'][] = ['step', 'partitions', 'union', 'coalesce'];

/** The IDs of the objects that the functions before a plan, in the same task, may put into its rows. */
function idsBefore(plan: Plan, executor: Executor): Set<number | undefined> {
  const reached = new Set([plan]);
  const ids = new Set<number | undefined>();
  for (const { inputs } of reached) {
    for (const input of inputs) {
      if (!PASSING.includes(input.op.kind) || executor.stored(input).persistence !== undefined) continue;
      reached.add(input);
      for (const { packed } of input.shipped)
        for (const id of packed.serialized.identities?.ids.values() ?? []) ids.add(id);
    }
  }
  return ids;
}

export function warnOfLostIdentity(plan: Plan, executor: Executor): void {
  const sought = plan.shipped.flatMap(
    ({ packed }) => packed.serialized.identities?.compared.filter(({ isSought }) => isSought) ?? [],
  );
  if (sought.length === 0) return;
  const ids = idsBefore(plan, executor);
  const lost = sought.find(({ name }) => !sought.some((each) => each.name === name && ids.has(each.id)));
  if (lost === undefined) return;
  const call = `${plan.operation}()${plan.site ? ` at ${showSite(plan.site)}` : ''}`;
  warnOnce(
    `${call} ${lost.name}`,
    'KINDLING_LOST_IDENTITY',
    `The function passed to ${call} compares its input with \`${lost.name}\` by identity. Its rows hold ` +
      'only copies of that, as after a shuffle or a cache, so none will match. Compare a field, such as a name or an ID.',
  );
}
