import { HANDLE, type SerializedClosure } from '#closures/format/serialized-closure.js';
import { type SharedVariable, type Shipped, shippedIn } from '#core/plan/refs.js';
import type { Delivery } from '../pool/slot.js';
import type { Classes, Task, Work } from '../protocol/messages.js';
import { NO_ROW_CLASSES, type RowClasses } from './row-classes.js';

/** All that a task needs besides its blocks. */
export interface TaskDependencies extends Pick<Delivery, 'closures' | 'lasting'> {
  readonly work: Work;
  readonly classes: Task['classes'];
  readonly variables: ReadonlySet<SharedVariable>;
}

/** Leaves out what is large and names no function, such as thousands of splits. */
function partsWithFunctions(work: Work): unknown {
  if (work.kind !== 'compute') return work;
  const { nodes, output } = work;
  return [nodes.map(({ op }) => (op.kind === 'files' ? [op.source, op.prefilter] : op)), output];
}

/** `needs` is what it takes to decode the task's inputs. */
export function dependenciesOf(work: Work, needs: RowClasses, setup: Shipped | undefined): TaskDependencies {
  const closures = new Map<string, SerializedClosure>();
  const lasting = new Set<string>();
  const variables = new Set<SharedVariable>();
  const add = (shipped: Shipped): void => {
    closures.set(shipped.id, shipped.packed.serialized);
    for (const variable of shipped.variables) addVariable(variable);
  };
  const addVariable = (variable: SharedVariable): void => {
    if (variables.has(variable)) return;
    variables.add(variable);
    for (const content of variable.contents()) {
      if (variable.absorb === undefined) lasting.add(content.id);
      add(content);
    }
  };
  for (const shipped of shippedIn([setup, partsWithFunctions(work)])) add(shipped);
  for (const serialized of needs.classes.values()) closures.set(serialized.id, serialized);
  const wanted = new Set([...needs.classes.values()].flatMap(({ handles }) => handles));
  for (const variable of needs.variables) if (wanted.has(variable[HANDLE])) addVariable(variable);
  const classes = [...needs.classes].map(([classId, { id }]) => [classId, id] as const);
  return { work, closures, lasting, classes, variables };
}

/** What it takes to decode a task's reply. */
export function rowClassesOf(classes: Classes, { variables }: TaskDependencies): RowClasses {
  return classes.length === 0 ? NO_ROW_CLASSES : { classes: new Map(classes), variables };
}
