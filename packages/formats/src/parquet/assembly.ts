// Puts a nested value together from its leaf columns. The library's own assembly works on a whole row group at once,
// and makes maps into objects, which turns their keys into strings.
//
// A leaf's value for a row comes wrapped in one array for each ancestor that is not required: `[]` or `[x]` for an
// optional one, and a list for a repeated one. Each step down unwraps one level of all the leaves below it.
import type { SchemaTree } from 'hyparquet';
import { objectMaker } from '#columns/batches/object-maker.js';
import type { LeafType } from './values.js';

/** Takes what each leaf below a node holds at one position. */
export type Assemble = (leaves: readonly unknown[]) => unknown;

/** How the values of one file are decoded. */
export interface Types {
  ofLeaf(leaf: SchemaTree): LeafType;
  variantDecoder(node: SchemaTree): (stored: object) => unknown;
}

type Lists = readonly (readonly unknown[])[];

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}

export function assemblerFor(node: SchemaTree, types: Types): Assemble {
  return repeating(node, contentOf(node, types));
}

/** Adds to the assembly of one value what the node's repetition asks for. */
function repeating(node: SchemaTree, content: Assemble): Assemble {
  const { repetition_type: repetition } = node.element;
  const at = (leaves: readonly unknown[], i: number): unknown => content((leaves as Lists).map((each) => each[i]));
  if (repetition === 'REPEATED') return (leaves) => (leaves as Lists)[0].map((_, i) => at(leaves, i));
  if (repetition !== 'OPTIONAL' || node.children.length === 0) return content;
  return (leaves) => ((leaves as Lists)[0].length === 0 ? null : at(leaves, 0));
}

function contentOf(node: SchemaTree, types: Types): Assemble {
  const { children, element } = node;
  if (children.length === 0) {
    const { finish } = types.ofLeaf(node);
    return ([value]) => (value === null || value === undefined ? null : finish ? finish(value as never) : value);
  }
  const annotation = element.logical_type?.type ?? element.converted_type;
  const [inner] = children;
  if (children.length === 1 && inner.element.repetition_type === 'REPEATED') {
    if (annotation === 'LIST') {
      // In lists that old writers made, the repeated node is itself the element.
      const isWrapper = inner.children.length === 1 && !['array', `${element.name}_tuple`].includes(inner.element.name);
      return isWrapper ? repeating(inner, assemblerFor(inner.children[0], types)) : assemblerFor(inner, types);
    }
    if (annotation === 'MAP' || annotation === 'MAP_KEY_VALUE') {
      const entries = repeating(inner, childrenOf(inner, types));
      return (leaves) => new Map(entries(leaves) as [unknown, unknown][]);
    }
  }
  const values = childrenOf(node, types);
  const make = objectMaker<unknown>(
    children.map((child) => child.element.name),
    [],
  );
  if (annotation === 'VARIANT') {
    const decode = types.variantDecoder(node);
    return (leaves) => decode(make(values(leaves)));
  }
  return (leaves) => make(values(leaves));
}

function childrenOf(node: SchemaTree, types: Types): (leaves: readonly unknown[]) => unknown[] {
  let end = 0;
  const parts = node.children.map((child) => {
    const start = end;
    end += leavesOf(child).length;
    return { start, end, assemble: assemblerFor(child, types) };
  });
  return (leaves) => parts.map((part) => part.assemble(leaves.slice(part.start, part.end)));
}
