// A warning about rounded times is also due for values that nobody reads, so those are looked at until it is given.
import type { SchemaTree } from 'hyparquet';
import { KindlingError } from '#base/errors.js';
import { Assembly, type Field, isVariant, type Place, placeOf } from './assembly.js';
import type { RowGroup } from './footer-index.js';
import { slotsOf } from './levels.js';
import type { Incident, Scan } from './scan.js';

/** Looks at a leaf of timestamps, or at a variant, which may hold some. */
export class Watch {
  readonly field: Field;
  readonly #scan: Scan;
  readonly #node: SchemaTree;
  readonly #place: Place;
  #isDamaged = false;

  constructor(scan: Scan, node: SchemaTree, place: Place) {
    this.field = new Assembly(scan).content(node, place, undefined);
    this.#scan = scan;
    this.#node = node;
    this.#place = place;
  }

  get isActive(): boolean {
    return !this.#isDamaged && !this.#scan.roundingOf(this.#node).hasWarned;
  }

  /** Gives an estimate of its bytes, as a leaf does. */
  open(group: RowGroup): number {
    this.#isDamaged = false;
    return this.#attempt(() => this.field.leaves.reduce((sum, leaf) => sum + leaf.open(group), 0)) ?? 0;
  }

  available(most: number): number {
    return this.#attempt(() => this.field.leaves.reduce((rows, leaf) => leaf.available(rows), most)) ?? most;
  }

  /** Gives the warnings that are due in the next rows. */
  look(rows: number): Incident[] {
    const incidents: Incident[] = [];
    this.#attempt(() => {
      const { leaves } = this.field;
      for (const leaf of leaves) leaf.advance(rows);
      const slots = slotsOf(leaves[0].entries, this.#place.scope, this.#scan.batchPool);
      this.field.read(slots?.length ?? rows, incidents);
    });
    return incidents.filter(({ isError }) => !isError);
  }

  /** Damage in values that nobody reads is no error. */
  #attempt<T>(read: () => T): T | undefined {
    try {
      return this.isActive ? read() : undefined;
    } catch (error) {
      if (!(error instanceof KindlingError && error.code === 'BAD_INPUT')) throw error;
      this.#isDamaged = true;
      return undefined;
    }
  }
}

/** One for each part of `nodes` whose times can be rounded. */
export function watchesOf(scan: Scan, nodes: readonly SchemaTree[], parent: Place): Watch[] {
  if (scan.format.timestamps === 'bigint') return [];
  return nodes.flatMap((node) => {
    const place = placeOf(node, parent);
    const canRound = node.children.length === 0 ? scan.typeOf(node).canRound : isVariant(node);
    return canRound ? [new Watch(scan, node, place)] : watchesOf(scan, node.children, place);
  });
}
