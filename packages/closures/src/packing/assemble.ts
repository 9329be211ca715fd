/** Runs a writer over a value, and puts what it found together as a serialized closure. */

import { hashOf, uniqueId } from '#base/lazy.js';
import { privateFieldObstacle } from '../classes/ancestry.js';
import { familyInTask, foundFamily, knownFamily } from '../classes/families.js';
import { homeOfClass } from '../classes/hidden-classes.js';
import type { Code, PackedClass, PackedFunction, SerializedClosure } from '../format/serialized-closure.js';
import { packMessage } from '../format/tokens.js';
import { isUserScript } from '../inspection/packages.js';
import { indexEssentials, takeNewlyIndexed } from '../modules/exports-index.js';
import type { Capture, Closure } from './closure.js';
import { StartAgain } from './closure-writer.js';
import { writeCode } from './code.js';
import type { Constant } from './codec-module.js';
import { FunctionWriter } from './function-writer.js';
import { hooksFor } from './late-hooks.js';
import { assignCells } from './shared-variables.js';
import { isBrief, isStateless } from './stateless-functions.js';

export interface Assembly {
  readonly root: unknown;
  readonly serialized: SerializedClosure;
  readonly writer: FunctionWriter;
  readonly cells: readonly (readonly number[])[];
}

export interface AssemblyOptions {
  readonly shareTypedArrays?: boolean;
  /** Set when packing one class by itself. */
  readonly isAlone?: boolean;
  /** Set in a task, where a class's family must come out the same in every thread. */
  readonly isInTask?: boolean;
  /** Set when packing a package's hook, which must be copied although a module's exports lead to it. */
  readonly isHook?: boolean;
  /** Set when packing a module of codecs. */
  readonly lateStatics?: readonly Constant[] | undefined;
}

const sharedIds = new WeakMap<SharedArrayBuffer, string>();

export function assemble(root: unknown, options: AssemblyOptions): Assembly {
  const writer = walk(root, options);
  const { closures, references, shared } = writer;
  const { cells, memberCells } = assignCells(closures, writer.members);
  const alone =
    options.isAlone || options.lateStatics ? new Map<Closure, Assembly>() : packClassesAlone(writer, options);
  const isSeparable = [...alone.values()].every((part) => sharesNoState(part, writer, cells));

  const codeIndices = new Map<Code, number>();
  const functions = closures.map((closure, index): PackedFunction => {
    const code = writeCode(closure, cells[index]);
    if (!codeIndices.has(code)) codeIndices.set(code, codeIndices.size);
    const packed = { code: codeIndices.get(code) ?? 0, cells: cells[index] };
    const prototype = writer.prototypes.get(closure.fn);
    if (!prototype || !isClass(closure, prototype)) return packed;
    const family = options.isInTask ? (familyInTask(prototype) ?? `t${code.hash}`) : foundFamily(prototype);
    const obstacle = privateFieldObstacle(closure.fn);
    const part = alone.get(closure);
    const isInert = part !== undefined && !hasState(part);
    const asClass: PackedClass = { family, obstacle, alone: part?.serialized, isSeparable, isStateless: isInert };
    if (isUserScript(closure.script)) return { ...packed, asClass };
    const home = homeOfClass(closure.fn, closure.script);
    return { ...packed, asClass: { ...asClass, home, memberCount: Reflect.ownKeys(prototype).length } };
  });

  const code = [...codeIndices.keys()];
  const bytes = packMessage(writer.tokens);
  const codeId = hashOf(
    JSON.stringify([code.map((each) => each.hash), references.map((each) => ({ ...each, source: undefined }))]),
  );
  const layout = functions.map((each) => `${each.code} ${each.cells.join()} ${each.asClass?.family ?? ''}`).join(';');
  const id = hashOf([codeId, layout, memberCells, hashOf(bytes), shared.map(sharedIdOf)].join('|'));
  const sizes = [
    ...code.map((each) => each.text.length),
    ...[...alone.values()].map((part) => part.serialized.byteLength),
  ];
  const byteLength = [...sizes, ...shared.map((each) => each.byteLength)].reduce(
    (sum, size) => sum + size,
    bytes.length,
  );
  const handles = [...writer.handles.values()];
  const hasWeakEntries = writer.weakStores.length > 0;
  const hooks = options.isHook
    ? []
    : hooksFor(closures, (hook) => assemble(hook, { ...options, isHook: true }).serialized);
  const serialized = {
    id,
    codeId,
    byteLength,
    bytes,
    code,
    functions,
    memberCells,
    references,
    importers: [...writer.importers],
    shared,
    handles,
    hasWeakEntries,
    isStateless: isStateless(root, writer) && functions.every(({ asClass }) => asClass === undefined),
    isBrief: isBrief(root, writer),
    hooks,
  };
  return { root, serialized, writer, cells };
}

function walk(root: unknown, { shareTypedArrays = false, isHook, lateStatics }: AssemblyOptions): FunctionWriter {
  indexEssentials();
  for (;;) {
    takeNewlyIndexed();
    const writer = new FunctionWriter(shareTypedArrays);
    writer.lateStatics = lateStatics;
    if (isHook) writer.mustCopy = root;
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
  if (id === undefined) {
    id = uniqueId();
    sharedIds.set(buffer, id);
  }
  return id;
}

/** Any ordinary function could be called with `new`. These are the ones that look meant for it. */
function isClass({ analysis, fn }: Closure, prototype: object): boolean {
  return analysis.mayConstruct || /^[A-Z]/.test(String(fn.name)) || Reflect.ownKeys(prototype).length > 1;
}

/**
 * The hash of a class by itself tells whether two serialized closures bring the same class with the same captured
 * values.
 */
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

function hasState({ writer, cells, serialized }: Assembly): boolean {
  const prototypes = new Set<unknown>(writer.prototypes.values());
  const holdsData = (owner: object): boolean => Object.values(Object.getOwnPropertyDescriptors(owner)).some(isData);
  const isInert = (value: unknown): boolean =>
    writer.borrowed.has(value) ||
    ((typeof value === 'function' || prototypes.has(value)) && !holdsData(value as object));
  return (
    serialized.handles.length > 0 ||
    ![...writer.seen.keys()].every(isInert) ||
    cells.flat().some((cell) => cell >= 0) ||
    writer.closures.some(({ captures, internals }) => internals.privates.size > 0 || captures.some(isChanged))
  );
}

function isChanged({ isAssigned, uses }: Capture): boolean {
  return isAssigned || uses.some((use) => use.member?.isWrite);
}

function isData({ value, enumerable, writable }: PropertyDescriptor): boolean {
  return enumerable === true && writable === true && typeof value !== 'function';
}

/**
 * Whether the rest of the serialized closure reaches the class's objects and assigned variables only through the class.
 */
function sharesNoState(alone: Assembly, whole: FunctionWriter, cells: Assembly['cells']): boolean {
  const part = alone.writer;
  const inside = new Set(part.closures.map(({ fn }) => fn));
  const cellsInside = new Set(whole.closures.flatMap(({ fn }, index) => (inside.has(fn) ? cells[index] : [])));
  const isCellShared = whole.closures.some(
    ({ fn }, index) => !inside.has(fn) && cells[index].some((cell) => cell >= 0 && cellsInside.has(cell)),
  );
  if (isCellShared) return false;
  if (!hasState(alone)) return true;

  const ofClasses = new Set<unknown>([...part.prototypes].filter(([, prototype]) => knownFamily(prototype)).flat());
  return [...part.seen.keys()].every(
    (value) =>
      part.borrowed.has(value) ||
      ofClasses.has(value) ||
      part.methods.has(value) ||
      whole.repeats.get(value) === part.repeats.get(value),
  );
}
