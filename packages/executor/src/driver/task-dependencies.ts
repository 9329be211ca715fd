import { HANDLE, type Parcel } from '#closures/format/serialized-closure.js';
import { type SharedVariable, type Shipped, shippedIn } from '#core/plan/refs.js';
import type { Delivery } from '../pool/slot.js';
import type { Classes, Task, Work } from '../protocol/messages.js';
import { type Baggage, NO_BAGGAGE } from './row-classes.js';

/** All that a task needs besides its blocks. */
export interface Freight extends Omit<Delivery, 'task'> {
  readonly classes: Task['classes'];
  readonly variables: ReadonlySet<SharedVariable>;
}

/** `needs` is what it takes to decode the task's inputs. */
export function freightFor(work: Work, needs: Baggage, setup: Shipped | undefined): Freight {
  const parcels = new Map<string, Parcel>();
  const lasting = new Set<string>();
  const variables = new Set<SharedVariable>();
  const add = (shipped: Shipped): void => {
    parcels.set(shipped.id, shipped.packed.parcel);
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
  for (const shipped of shippedIn([setup, work])) add(shipped);
  for (const parcel of needs.classes.values()) parcels.set(parcel.id, parcel);
  const wanted = new Set([...needs.classes.values()].flatMap(({ handles }) => handles));
  for (const variable of needs.variables) if (wanted.has(variable[HANDLE])) addVariable(variable);
  const classes = [...needs.classes].map(([classId, { id }]) => [classId, id] as const);
  return { parcels, lasting, classes, variables };
}

/** What it takes to decode a task's reply. */
export function baggageOf(classes: Classes, { variables }: Freight): Baggage {
  return classes.length === 0 ? NO_BAGGAGE : { classes: new Map(classes), variables };
}
