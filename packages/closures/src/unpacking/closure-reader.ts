/** Revives what FunctionWriter wrote. The two mirror each other step for step. */

import { BoundedCache } from '#base/bounded-cache.js';
import { recordVerdict } from '../classes/ancestry.js';
import { joinFamily, ownerOf, setOwner } from '../classes/families.js';
import type { Code, PackedClass, Reference, SerializedClosure } from '../format/serialized-closure.js';
import { Tag, type Token } from '../format/tokens.js';
import type { Callable } from '../inspection/callable.js';
import { countersIn } from '../modules/coverage.js';
import { addReference } from '../modules/exports-index.js';
import { importedFunction } from '../modules/from-module.js';
import { resolveReference } from '../modules/modules.js';
import { revivePerThread } from '../modules/per-thread.js';
import { fileHelper, type Recipe } from '../modules/recipes.js';
import { ValueReader } from '../values/reader.js';
import { Cell } from './cell.js';
import type { ClassRegistry } from './class-registry.js';
import { evaluate } from './evaluate.js';
import type { SharedConstants } from './shared-constants.js';

type SetPrivates = (values: readonly unknown[]) => void;
type Factory = (captures: unknown[], hook: (set: SetPrivates) => void, ...inputs: unknown[]) => Generator<object, void>;

/** Functions from one factory share V8's type feedback and optimised code, from task to task. */
const factories = new BoundedCache<string, Factory>(4096);
const resolved = new WeakMap<Reference, unknown>();

const capturedValuesOf = new WeakMap<object, readonly unknown[]>();

/** What a revived function captured, in the order of its description. */
export const capturedValues = (fn: unknown): readonly unknown[] | undefined => capturedValuesOf.get(fn as object);

export function compile(code: Code): Factory {
  return factories.get(code.hash, () => evaluate(code) as Factory);
}

export class ClosureReader extends ValueReader {
  /** Classes that were made here, for the class registry to learn of once they are complete. */
  readonly newClasses: { readonly prototype: object; readonly packed: PackedClass }[] = [];
  private readonly serialized: SerializedClosure;
  private readonly classRegistry: ClassRegistry;
  private readonly resolveHandle: (handle: string) => unknown;
  private readonly constants: SharedConstants | undefined;
  private readonly cells: Cell[] = [];

  constructor(
    tokens: readonly Token[],
    serialized: SerializedClosure,
    classRegistry: ClassRegistry,
    resolveHandle: (handle: string) => unknown,
    constants: SharedConstants | undefined,
  ) {
    super(tokens);
    this.serialized = serialized;
    this.classRegistry = classRegistry;
    this.resolveHandle = resolveHandle;
    this.constants = constants;
  }

  protected override identify(shell: object): object {
    return this.constants?.copyOf(this.serialized.identities?.ids.get(this.seen.length), shell) ?? shell;
  }

  protected readPrototype(): object {
    return this.readForShell() as object;
  }

  protected override mayStopEarly(): boolean {
    return !this.serialized.hasWeakEntries;
  }

  protected override drain(): void {
    super.drain();
    if (!this.serialized.hasWeakEntries) return;
    for (let store = this.read(); store !== null; store = this.read()) {
      const [key, value] = [this.read() as object, this.read()];
      if (store instanceof WeakMap) store.set(key, value);
      else (store as WeakSet<object>).add(key);
      super.drain();
    }
  }

  protected override readSpecial(tag: number): unknown {
    switch (tag) {
      case Tag.Function:
        return this.readFunction();
      case Tag.Reference:
        return this.remember(resolve(this.serialized.references[this.take<number>()]));
      case Tag.Handle:
        return this.remember(this.resolveHandle(this.take<string>()));
      case Tag.Shared:
        return this.remember(this.serialized.shared[this.take<number>()]);
      case Tag.PrototypeOf:
        return (this.readForShell() as Callable).prototype;
      case Tag.Bound:
        return this.readBound();
      case Tag.Made:
        return this.remember(this.readRecipe());
      case Tag.Members:
        return this.readMembers();
      case Tag.Overlay: {
        const keyCount = this.take<number>();
        const overlay = this.readForShell() as object;
        const prototype = Object.getPrototypeOf(overlay) as object;
        return Reflect.ownKeys(prototype).length < keyCount ? overlay : prototype;
      }
      case Tag.Weak:
        return this.remember(this.take() ? new WeakMap() : new WeakSet());
      default:
        return super.readSpecial(tag);
    }
  }

  private readRecipe(): unknown {
    const kind = this.take<Recipe['kind']>();
    if (kind === 'perThread') return revivePerThread(this.take<string>(), this.readForShell() as () => unknown);
    if (kind === 'fromModule') return importedFunction(this.serialized.references[this.take<number>()]);
    if (kind === 'counters') return countersIn(this.serialized.shared[this.take<number>()]);
    return fileHelper(kind, this.take<string>());
  }

  private readMembers(): object {
    const index = this.take<number | undefined>();
    const namespace = (index === undefined ? this.remember({}) : this.seen[index]) as object;
    this.postpone(() => {
      for (let left = this.take<number>(); left > 0; left--) {
        const name = this.read() as string;
        const cell = this.serialized.memberCells[this.take<number>()];
        const value = this.readCapture(cell);
        const descriptor = cell < 0 ? { value, writable: true } : { get: () => this.cells[cell].v };
        Object.defineProperty(namespace, name, { ...descriptor, enumerable: true, configurable: true });
      }
    });
    return namespace;
  }

  private readList(count: number, read: () => unknown): unknown[] {
    const values: unknown[] = [];
    while (values.length < count) values.push(read());
    return values;
  }

  private readBound(): Callable {
    const [self, target, ...args] = this.readList(this.take<number>() + 2, () => this.readForShell());
    const bound = this.remember(Function.prototype.bind.call(target as Callable, self, ...args) as Callable);
    this.postpone(() => this.readOwnProperties(bound));
    return bound;
  }

  private readFunction(): Callable {
    const packed = this.serialized.functions[this.take<number>()];
    const code = this.serialized.code[packed.code];
    const [receiver, ...inputs] = this.readList(this.take<number>() + 1, () => this.readForShell());
    const existing = packed.asClass && this.existingClass(packed.asClass);
    let setPrivates: SetPrivates | undefined;
    const captures: unknown[] = [];
    const factory = existing
      ? undefined
      : compile(code).call(receiver, captures, (set) => (setPrivates = set), ...inputs);
    const fn = this.remember(existing ?? functionIn(factory?.next().value as object, code));
    if (packed.cells.length > 0) capturedValuesOf.set(fn, captures);

    const prototype = this.take() ? this.remember(fn.prototype as object) : undefined;
    const decorated = code.form === 'class' ? this.readMethods(fn, existing === undefined) : [];
    if (prototype && packed.asClass && !existing) {
      joinFamily(prototype, packed.asClass.family, packed.asClass.memberCount);
      recordVerdict(prototype, packed.asClass.obstacle);
      setOwner(prototype, fn);
      this.newClasses.push({ prototype, packed: packed.asClass });
    }

    this.postpone(() => {
      for (const cell of packed.cells) captures.push(this.readCapture(cell));
      factory?.next();
      const privates = this.readList(this.take<number>(), () => this.read());
      setPrivates?.(privates);
      // A class that already existed is complete: what is said about it is read into dummies.
      const target = existing ? Object.assign(() => {}, { prototype: {} }) : fn;
      this.readLinks(target, prototype && (target.prototype as object));
      if (prototype) this.readProperties(target.prototype as object);
      this.readOwnProperties(target);
      for (const method of decorated) this.readOwnProperties(existing ? () => {} : method);
    }, !existing);
    return fn;
  }

  private existingClass(packed: PackedClass): Callable | undefined {
    const prototype = this.classRegistry.existingClass(packed);
    return prototype && ownerOf(prototype);
  }

  private readMethods(fn: Callable, isNew: boolean): Callable[] {
    const decorated: Callable[] = [];
    for (let left = this.take<number>(); left > 0; left--) {
      const owner = (this.take() ? fn : fn.prototype) as object;
      const slot = this.take<'value' | 'get' | 'set'>();
      const key = this.read() as string | symbol;
      const fate = this.take<'kept' | 'decorated' | 'replaced' | 'deleted'>();
      if (fate === 'deleted' && isNew) Reflect.deleteProperty(owner, key);
      if (fate === 'deleted' || fate === 'replaced') continue;
      const method = this.remember(Object.getOwnPropertyDescriptor(owner, key)?.[slot] as Callable);
      if (fate === 'decorated') decorated.push(method);
    }
    return decorated;
  }

  private readCapture(cell: number): unknown {
    const value = this.read();
    if (cell < 0) return value;
    this.cells[cell] ??= new Cell(value);
    return this.cells[cell];
  }

  private readLinks(fn: Callable, prototype: object | undefined): void {
    const parent = this.read() as object | null | false;
    if (parent !== false) Object.setPrototypeOf(fn, parent);
    const other = this.read() as object | null | false;
    if (other === false) return;
    if (prototype) Object.setPrototypeOf(prototype, other);
    else Reflect.set(fn, 'prototype', other);
  }

  private readOwnProperties(fn: Callable): void {
    for (const key of ['name', 'length']) {
      const value = this.read();
      if (value !== undefined && value !== Reflect.get(fn, key))
        Object.defineProperty(fn, key, { value, configurable: true });
    }
    this.readProperties(fn);
  }
}

function resolve(reference: Reference): unknown {
  let value = resolved.get(reference);
  if (value === undefined) {
    value = resolveReference(reference);
    resolved.set(reference, value);
    // This thread may have to pack it in turn, with a class that a task defines.
    if (typeof value === 'function' || typeof value === 'object') addReference(value, reference);
  }
  return value;
}

/** A method can only be written inside an object. */
function functionIn(made: object, { form }: Code): Callable {
  if (form !== 'method') return made as Callable;
  const descriptor: { value?: unknown; get?: unknown; set?: unknown } = Object.values(
    Object.getOwnPropertyDescriptors(made),
  )[0];
  return (descriptor.value ?? descriptor.get ?? descriptor.set) as Callable;
}
