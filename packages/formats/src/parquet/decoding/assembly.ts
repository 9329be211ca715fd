// Puts the columns of nested values together from their leaves. See levels.ts for the words.
import type { SchemaTree } from 'hyparquet';
import { show } from '#base/errors.js';
import type { Column } from '#columns/batches/column.js';
import { ListColumn, RecordColumn, TupleColumn } from '#columns/batches/nested.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import { type FieldProjection, isOfList, type Projection } from '#core/plan/projection.js';
import { ComputedColumn, checkedColumn, type Finding } from './computed.js';
import { Leaf } from './leaf.js';
import { type Depth, depthOf, offsetsOf, rowOf, slotsOf } from './levels.js';
import type { Incident, Scan } from './scan.js';
import { variantDecoder } from './variant.js';

export interface Field {
  /** Those that must be advanced before `read`. The levels of any of them tell where the field is null or repeats. */
  readonly leaves: readonly Leaf[];
  /** Gives the current batch's column, which has `count` slots. */
  read(count: number, incidents: Incident[]): Column;
}

/** Where a node is in the schema. */
export interface Place {
  readonly depth: Depth;
  readonly scope: Depth;
}

export function placeOf(node: SchemaTree, parent: Place): Place {
  const depth = depthOf(node, parent.depth);
  return { depth, scope: node.element.repetition_type === 'REPEATED' ? depth : parent.scope };
}

const annotationOf = ({ element }: SchemaTree): string | undefined =>
  element.logical_type?.type ?? element.converted_type;

export const isVariant = (node: SchemaTree): boolean => node.children.length > 0 && annotationOf(node) === 'VARIANT';

function onItems(projection: FieldProjection): FieldProjection {
  return isOfList(projection) ? projection.items : undefined;
}

export class Assembly {
  readonly #scan: Scan;
  readonly #read = new Set<SchemaTree>();

  constructor(scan: Scan) {
    this.#scan = scan;
  }

  /** Whether a field that was assembled gives the values of this leaf, and not only its levels. */
  hasRead(leaf: SchemaTree): boolean {
    return this.#read.has(leaf);
  }

  /** Objects of those `nodes` that the projection names. */
  record(nodes: readonly SchemaTree[], place: Place, projection: Projection): Field {
    const wanted = nodes.filter(({ element }) => projection?.has(element.name) ?? true);
    const names = wanted.map(({ element }) => element.name);
    const fields = wanted.map((node, i) => this.#field(node, place, projection?.get(names[i])));
    return combined(fields, (columns) => new RecordColumn(names, columns));
  }

  /** One value of a node, whether or not that is optional or repeated. */
  content(node: SchemaTree, place: Place, projection: FieldProjection): Field {
    const { children, element } = node;
    if (children.length === 0) return this.#leaf(node, place);
    const annotation = annotationOf(node);
    const [inner] = children;
    if (children.length === 1 && inner.element.repetition_type === 'REPEATED') {
      const items = placeOf(inner, place);
      if (annotation === 'LIST') {
        // In lists that old writers made, the repeated node is itself the element.
        const isWrapper =
          inner.children.length === 1 && !['array', `${element.name}_tuple`].includes(inner.element.name);
        if (!isWrapper) return this.#field(inner, place, projection);
        return this.#list(inner, this.#field(inner.children[0], items, onItems(projection)), place, items);
      }
      if ((annotation === 'MAP' || annotation === 'MAP_KEY_VALUE') && inner.children.length > 0) {
        const parts = inner.children.map((child) => this.#field(child, items, undefined));
        const pairs = combined(parts, (columns) => new TupleColumn(columns));
        return combined([this.#list(inner, pairs, place, items)], ([lists]) => mapsOf(lists));
      }
    }
    if (isVariant(node)) return this.#variant(node, place);
    return this.record(children, place, isOfList(projection) ? undefined : projection);
  }

  #field(node: SchemaTree, parent: Place, projection: FieldProjection): Field {
    const place = placeOf(node, parent);
    const { repetition_type: repetition } = node.element;
    if (repetition === 'REPEATED')
      return this.#list(node, this.content(node, place, onItems(projection)), parent, place);
    const content = this.content(node, place, projection);
    return repetition === 'REQUIRED' ? content : this.#optional(node, content, place);
  }

  #leaf(node: SchemaTree, { depth, scope }: Place): Field {
    const leaf = new Leaf(this.#scan, node, depth);
    this.#read.add(node);
    return {
      leaves: [leaf],
      read: (count, incidents) => leaf.column(this.#slots(leaf, scope, count), incidents),
    };
  }

  #optional(node: SchemaTree, content: Field, { depth, scope }: Place): Field {
    // A struct of which no field is read still needs a leaf, to tell where it is null.
    const leaves = content.leaves.length > 0 ? content.leaves : [this.#firstLeaf(node, depth)];
    let hasHadNulls = false;
    const read: Field['read'] = (count, incidents) => {
      const values = content.read(count, incidents);
      const slots = this.#slots(leaves[0], scope, count);
      if (slots === undefined && !hasHadNulls) return values;
      const states = this.#scan.batchPool.flags(count);
      if (slots === undefined) states.fill(RowState.value);
      else if (markNulls(slots, depth.definition, states)) hasHadNulls = true;
      return hasHadNulls ? new NullableColumn(values, states) : values;
    };
    return { leaves, read };
  }

  #list(node: SchemaTree, items: Field, { scope }: Place, { depth }: Place): Field {
    // Items of which no field is read still need a leaf, to tell how many they are.
    const leaves = items.leaves.length > 0 ? items.leaves : [this.#firstLeaf(node, depth)];
    const read: Field['read'] = (count, incidents) => {
      const [offsets, ...others] = leaves.map((leaf) =>
        leaf.guarded(() => offsetsOf(leaf.entries, scope, depth, this.#scan.batchPool)),
      );
      if (offsets.length !== count + 1 || !others.every((each) => areEqual(each, offsets))) disagree(leaves[0]);
      return new ListColumn(offsets, items.read(offsets[count], incidents));
    };
    return { leaves, read };
  }

  #variant(node: SchemaTree, place: Place): Field {
    const scan = this.#scan;
    const { name } = node.element;
    const decode = variantDecoder(node, (type) => scan.typeOf(node, { ...type, name }).finish);
    const parts = this.record(node.children, place, undefined);
    const [leaf] = parts.leaves;
    const read: Field['read'] = (count, incidents) => {
      const stored = parts.read(count, incidents);
      const slots = this.#slots(leaf, place.scope, count);
      const compute = (slot: number): unknown =>
        slots && slots[slot] < place.depth.definition ? null : decode(stored.at(slot) as object);
      const findings: Finding[] = [];
      const column = checkedColumn(count, compute, scan.roundingOf(node), findings);
      for (const finding of findings) {
        const row = rowOf(leaf.entries, place.scope, finding.index);
        incidents.push(scan.incidentOf(finding, row, parts.leaves.at(-1)!.node, `the variant ${show(name)}`));
      }
      return column;
    };
    return { leaves: parts.leaves, read };
  }

  #firstLeaf(node: SchemaTree, depth: Depth): Leaf {
    const [first] = node.children;
    return first ? this.#firstLeaf(first, depthOf(first, depth)) : new Leaf(this.#scan, node, depth);
  }

  #slots(leaf: Leaf, scope: Depth, count: number): Uint8Array | undefined {
    const slots = slotsOf(leaf.entries, scope, this.#scan.batchPool);
    if ((slots?.length ?? leaf.entries.count) !== count) disagree(leaf);
    return slots;
  }
}

function combined(fields: readonly Field[], combine: (columns: Column[]) => Column): Field {
  return {
    leaves: fields.flatMap((field) => field.leaves),
    read: (count, incidents) => combine(fields.map((field) => field.read(count, incidents))),
  };
}

const mapsOf = (lists: Column): Column => new ComputedColumn((row) => new Map(lists.at(row) as [unknown, unknown][]));

/** Tells whether there is any. */
function markNulls(slots: Uint8Array, definition: number, states: Uint8Array): boolean {
  let any = 0;
  for (let i = 0; i < slots.length; i++) {
    const isNull = +(slots[i] < definition);
    states[i] = isNull * RowState.null;
    any |= isNull;
  }
  return any !== 0;
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

function disagree(leaf: Leaf): void {
  leaf.guarded(() => {
    throw new Error('its lists are not as long as those of the columns beside it');
  });
}
