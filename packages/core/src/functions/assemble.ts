/** Runs a writer over a value, and puts what it found together as a parcel. */
import { packTokens } from '../values/tokens.js';
import { privateFieldObstacle } from './ancestry.js';
import type { Closure } from './closure.js';
import { writeCode } from './code.js';
import { indexEssentials, takeNewlyIndexed } from './exports-index.js';
import { foundFamily, knownFamily } from './families.js';
import { FunctionWriter } from './function-writer.js';
import { hashOf, uniqueId } from './lazy.js';
import { isUserScript } from './packages.js';
import type { Code, PackedClass, PackedFunction, Parcel } from './parcel.js';
import { StartAgain } from './parcel-writer.js';
import { assignCells } from './shared-variables.js';

export interface Assembly {
  readonly parcel: Parcel;
  readonly writer: FunctionWriter;
  readonly cells: readonly (readonly number[])[];
}

export interface AssemblyOptions {
  readonly shareTypedArrays?: boolean;
  /** Set when packing one class by itself. */
  readonly isAlone?: boolean;
  /** Set in a task, where a class's family must come out the same in every thread. */
  readonly isInTask?: boolean;
}

const sharedIds = new WeakMap<SharedArrayBuffer, string>();

export function assemble(root: unknown, options: AssemblyOptions): Assembly {
  const writer = walk(root, options.shareTypedArrays ?? false);
  const { closures, references, shared } = writer;
  const cells = assignCells(closures);
  const alone = options.isAlone ? new Map<Closure, Assembly>() : packClassesAlone(writer, options);
  const isSeparable = [...alone.values()].every((part) => sharesNoState(part, writer, cells));

  const codeIndices = new Map<Code, number>();
  const functions = closures.map((closure, index): PackedFunction => {
    const code = writeCode(closure, cells[index]);
    if (!codeIndices.has(code)) codeIndices.set(code, codeIndices.size);
    const packed = { code: codeIndices.get(code) ?? 0, cells: cells[index] };
    const prototype = writer.prototypes.get(closure.fn);
    if (!prototype || !isClass(closure, prototype)) return packed;
    const family = options.isInTask ? (knownFamily(prototype) ?? `t${code.hash}`) : foundFamily(prototype);
    const obstacle = privateFieldObstacle(closure.fn);
    const asClass: PackedClass = { family, obstacle, alone: alone.get(closure)?.parcel, isSeparable };
    return { ...packed, asClass };
  });

  const code = [...codeIndices.keys()];
  const bytes = new Uint8Array(packTokens(writer.tokens));
  const codeId = hashOf(...code.map((each) => each.hash), JSON.stringify(references));
  const layout = functions.map((each) => `${each.code} ${each.cells.join()} ${each.asClass?.family ?? ''}`).join(';');
  const id = hashOf(codeId, layout, bytes, shared.map(sharedIdOf).join());
  const sizes = [...code.map((each) => each.text.length), ...[...alone.values()].map((part) => part.parcel.byteLength)];
  const byteLength = [...sizes, ...shared.map((each) => each.byteLength)].reduce((sum, size) => sum + size, bytes.length);
  const handles = [...writer.handles.values()];
  const hasWeakEntries = writer.weakStores.length > 0;
  return { parcel: { id, codeId, byteLength, bytes, code, functions, references, shared, handles, hasWeakEntries }, writer, cells };
}

function walk(root: unknown, shareTypedArrays: boolean): FunctionWriter {
  indexEssentials();
  for (;;) {
    takeNewlyIndexed();
    const writer = new FunctionWriter(shareTypedArrays);
    try {
      writer.writeRoot(root);
      return writer;
    } catch (error) {
      if (!(error instanceof StartAgain)) throw error;
    }
  }
}

function sharedIdOf(buffer: SharedArrayBuffer): string {
  let id = sharedIds.get(buffer);
  if (id === undefined) sharedIds.set(buffer, (id = uniqueId()));
  return id;
}

function isClass({ analysis }: Closure, prototype: object): boolean {
  return analysis.mayConstruct || Reflect.ownKeys(prototype).length > 1;
}

/** The hash of a class by itself tells whether two parcels bring the same class with the same captured values. */
function packClassesAlone(writer: FunctionWriter, { isInTask }: AssemblyOptions): Map<Closure, Assembly> {
  const alone = new Map<Closure, Assembly>();
  for (const closure of writer.closures) {
    const prototype = writer.prototypes.get(closure.fn);
    if (prototype && isClass(closure, prototype) && isUserScript(closure.script)) {
      alone.set(closure, assemble(prototype, { isAlone: true, isInTask }));
    }
  }
  return alone;
}

/** Whether the rest of the parcel reaches the class's objects and assigned variables only through the class. */
function sharesNoState({ writer: part, cells: partCells }: Assembly, whole: FunctionWriter, cells: Assembly['cells']): boolean {
  const inside = new Set(part.closures.map(({ fn }) => fn));
  const cellsInside = new Set(whole.closures.flatMap(({ fn }, index) => (inside.has(fn) ? cells[index] : [])));
  const isCellShared = whole.closures.some(
    ({ fn }, index) => !inside.has(fn) && cells[index].some((cell) => cell >= 0 && cellsInside.has(cell)),
  );
  if (isCellShared) return false;

  const prototypes = new Set<unknown>(part.prototypes.values());
  const classes = new Set<unknown>([...part.prototypes].filter(([, prototype]) => knownFamily(prototype)).map(([fn]) => fn));
  const copied = [...part.seen.keys()].filter(
    (value) => !part.borrowed.has(value) && !prototypes.has(value) && !classes.has(value) && !part.methods.has(value),
  );
  const hasState =
    copied.some((value) => typeof value !== 'function') ||
    part.closures.some(({ captures }, index) => captures.some((each, at) => each.isAssigned || partCells[index][at] >= 0));
  return !hasState || copied.every((value) => whole.repeats.get(value) === part.repeats.get(value));
}
