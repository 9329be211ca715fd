/** Extends the writer of data to everything else that a function can capture. FunctionWriter adds the functions. */

import { types } from 'node:util';
import { ancestryOf } from '../classes/ancestry.js';
import { ownerOf } from '../classes/families.js';
import { bytesOf } from '../format/built-ins.js';
import { DRIVER_ONLY, HANDLE, markOf, type Reference } from '../format/serialized-closure.js';
import { idOfSymbol } from '../format/symbols.js';
import { Tag } from '../format/tokens.js';
import { Refusal, type Step } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import { internalsOf, readVariable } from '../inspection/inspector.js';
import { addReference, indexBuiltIns, indexedReference, takeNewlyIndexed } from '../modules/exports-index.js';
import { type Recipe, recipes } from '../modules/recipes.js';
import { ValueWriter } from '../values/writer.js';
import type { Constant } from './codec-module.js';
import { overlayFor } from './late-members.js';
import { isModuleObject } from './module-objects.js';
import type { Member } from './shared-variables.js';

/** Thrown when something already copied turns out to be a module's export. */
export class StartAgain extends Error {}

const PROTOTYPE: Step = { part: 'prototype' };
const USE_A_JOIN = 'Tasks cannot run jobs: use a join, or collect() the data first and broadcast() it.';

export abstract class ClosureWriter extends ValueWriter {
  readonly importers = new Set<string>();
  readonly references: Reference[] = [];
  readonly shared: SharedArrayBuffer[] = [];
  readonly members: Member[] = [];
  readonly handles = new Map<object, string>();
  /** How often each value was met again. */
  readonly repeats = new Map<unknown, number>();
  /** Values that are not copied, and so hold no state of the serialized closure's. */
  readonly borrowed = new Set<unknown>();
  readonly weakStores: (WeakMap<object, unknown> | WeakSet<object>)[] = [];
  /** Set for a module of codecs: the static fields to leave out. Its classes may keep their state in WeakMaps. */
  lateStatics: readonly Constant[] | undefined;
  /** Whether the contents being written were reached through a package's function. */
  protected isInPackage = false;
  private readonly shareTypedArrays: boolean;
  private readonly namespaces = new Map<object, { readonly token: object; readonly written: Set<string> }>();
  private readonly overlays = new Map<object, object | undefined>();
  private readonly borrowedClasses: Callable[] = [];

  constructor(shareTypedArrays: boolean) {
    super();
    this.shareTypedArrays = shareTypedArrays;
  }

  protected abstract writeFunction(fn: Callable): void;
  /** Indexes the package, if any, that `fn` comes from. */
  protected abstract indexHomeOf(fn: Callable): void;

  protected writeSpecial(value: object): boolean {
    const recipe = recipes.get(value);
    if (recipe) this.writeRecipe(value, recipe);
    else if (typeof value === 'function' && !types.isProxy(value)) this.writeFunction(value);
    else return this.writeIfExported(value) || this.writeSpecialObject(value);
    return true;
  }

  private writeSpecialObject(value: object): boolean {
    if (types.isProxy(value) && !isModuleObject(value)) throw new Refusal('a Proxy');
    const owner = ownerOf(value);
    if (owner) return this.writePrototypeOf(owner, value);
    const driverOnly = markOf(value, DRIVER_ONLY);
    if (driverOnly) throw new Refusal(driverOnly, { code: 'DRIVER_ONLY', advice: USE_A_JOIN });
    const handle = markOf(value, HANDLE);
    if (handle !== undefined) {
      this.handles.set(value, handle);
      this.tokens.push(Tag.Handle, handle);
      return this.borrow(value);
    }
    if (isModuleObject(value)) return this.writeMembers(value, Object.keys(value));

    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return false;
    if (types.isSharedArrayBuffer(value)) return this.writeShared(value, value);
    if ((this.isInPackage || this.lateStatics) && (types.isWeakMap(value) || types.isWeakSet(value))) {
      this.tokens.push(Tag.Weak, types.isWeakMap(value));
      this.weakStores.push(value as WeakSet<object>);
      this.remember(value);
      return true;
    }
    // A module may export an instance, such as a client or `process`, which then need not be copied.
    const { isBuiltIn, obstacle } = ancestryOf(prototype);
    if (isBuiltIn) return false;
    const maker: unknown = Reflect.get(prototype, 'constructor');
    if (obstacle) indexBuiltIns();
    this.checkIndex();
    if (typeof maker === 'function') this.indexHomeOf(maker);
    return this.writeIfExported(value);
  }

  private writePrototypeOf(owner: Callable, prototype: object): boolean {
    this.indexHomeOf(owner);
    if (this.writeIfExported(prototype)) return true;
    // If it was its owner's own, the prototype would have been seen with it.
    if (this.seen.has(owner) && !this.borrowed.has(owner)) return false;
    this.tokens.push(Tag.PrototypeOf);
    this.writeForShell(owner);
    return true;
  }

  protected writeIfExported(value: unknown): boolean {
    const reference = indexedReference(value);
    if (!reference) return false;
    this.tokens.push(Tag.Reference, this.references.push(reference) - 1);
    const owner = typeof value === 'object' && value !== null ? ownerOf(value) : value;
    if (typeof owner === 'function') this.borrowedClasses.push(owner);
    return this.borrow(value);
  }

  protected checkIndex(): void {
    if (takeNewlyIndexed().some((value) => this.isCopied(value))) throw new StartAgain();
  }

  protected isCopied(value: unknown): boolean {
    return (this.seen.has(value) && !this.borrowed.has(value)) || this.namespaces.has(value as object);
  }

  private borrow(value: unknown): true {
    this.borrowed.add(value);
    this.remember(value);
    return true;
  }

  private writeRecipe(value: object, recipe: Recipe): void {
    this.tokens.push(Tag.Made, recipe.kind);
    if (recipe.kind === 'perThread') {
      this.tokens.push(recipe.id);
      this.writeForShell(recipe.create);
    } else if (recipe.kind === 'fromModule') this.tokens.push(this.references.push(recipe.reference) - 1);
    else if (recipe.kind === 'counters') this.tokens.push(this.shared.push(recipe.buffer) - 1);
    else {
      this.tokens.push(recipe.file);
      this.importers.add(recipe.file);
    }
    this.borrow(value);
  }

  /** Writes part of a module's namespace. All the parts of one namespace end up in one object. */
  protected writeMembers(namespace: object, names: readonly string[], label?: (name: string) => Step): true {
    let entry = this.namespaces.get(namespace);
    this.tokens.push(Tag.Members, entry && this.seen.get(entry.token));
    if (!entry) {
      entry = { token: {}, written: new Set() };
      this.namespaces.set(namespace, entry);
      this.borrow(entry.token);
    }
    const { written } = entry;
    const fresh = names.filter((name) => !written.has(name));
    for (const name of fresh) written.add(name);
    this.postpone(() => {
      this.tokens.push(fresh.length);
      for (const name of fresh) {
        const value = readVariable({ object: namespace as Record<string, unknown> }, name);
        this.write(name);
        this.tokens.push(this.members.push({ name, value }) - 1);
        this.write(value, label?.(name) ?? name);
      }
    });
    return true;
  }

  protected override postpone(write: () => void): void {
    const { isInPackage } = this;
    super.postpone(() => {
      this.isInPackage = isInPackage;
      write();
    });
  }

  protected override writeSeen(value: unknown, index: number): void {
    this.repeats.set(value, (this.repeats.get(value) ?? 0) + 1);
    super.writeSeen(value, index);
  }

  protected writePrototype(prototype: object, instance?: object): void {
    if (!this.overlays.has(prototype)) {
      const isExported = indexedReference(prototype)?.entry !== undefined;
      this.overlays.set(prototype, isExported ? overlayFor(prototype) : undefined);
    }
    const overlay = this.overlays.get(prototype);
    if (!overlay || !instance || overlay === instance) {
      this.writeForShell(prototype, PROTOTYPE);
      return;
    }
    const { isInPackage } = this;
    this.isInPackage = true;
    this.tokens.push(Tag.Overlay, Reflect.ownKeys(prototype).length);
    this.writeForShell(overlay, PROTOTYPE);
    this.isInPackage = isInPackage;
  }

  protected writeUniqueSymbol(symbol: symbol): void {
    if (!indexedReference(symbol)) this.indexPrivateSymbol(symbol);
    if (this.writeIfExported(symbol)) return;
    this.tokens.push(Tag.Symbol, 'unique');
    this.write(symbol.description);
    this.tokens.push(idOfSymbol(symbol));
    this.remember(symbol);
  }

  /** A package's class may key its instances' fields by a symbol that it does not export. A new symbol would not do. */
  private indexPrivateSymbol(symbol: symbol): void {
    for (const borrowed of this.borrowedClasses) {
      for (let fn: unknown = borrowed; typeof fn === 'function'; fn = Object.getPrototypeOf(fn)) {
        const reference = indexedReference(fn);
        if (!reference) continue;
        for (const scope of internalsOf(fn).scopes.filter((each) => each.description !== 'Global')) {
          const variable = Object.keys(scope.object).find((name) => readVariable(scope, name) === symbol);
          if (variable) {
            addReference(symbol, { ...reference, path: [...reference.path, { variable }] });
            return;
          }
        }
      }
    }
  }

  protected writeAccessor(key: string | symbol, descriptor: { get?: unknown; set?: unknown }): void {
    this.write(descriptor.get, key);
    this.write(descriptor.set, key);
  }

  /** Views on one buffer stay so. A Buffer is usually a slice of Node's pool, which holds other people's bytes. */
  protected writeBufferOf(view: ArrayBufferView, name: string): number {
    const { buffer } = view;
    const isPrivate = !types.isSharedArrayBuffer(buffer) && !this.seen.has(buffer);
    const isSlice = name === 'Buffer' && view.byteLength < buffer.byteLength;
    if (isPrivate && this.shareTypedArrays) {
      const bytes = isSlice ? bytesOf(view) : new Uint8Array(buffer);
      const copy = new SharedArrayBuffer(bytes.length);
      new Uint8Array(copy).set(bytes);
      this.writeShared(isSlice ? copy : buffer, copy);
      return isSlice ? 0 : view.byteOffset;
    }
    if (isPrivate && isSlice) return this.writeOwnBytes(view);
    this.writeForShell(buffer);
    return view.byteOffset;
  }

  private writeShared(original: object, buffer: SharedArrayBuffer): true {
    this.tokens.push(Tag.Shared, this.shared.push(buffer) - 1);
    return this.borrow(original);
  }

  /** A WeakMap cannot be listed, but only entries whose keys travel too could ever be looked up. */
  protected override drain(): void {
    super.drain();
    const written = new Map<object, Set<unknown>>();
    for (let isGrowing = this.weakStores.length > 0; isGrowing; ) {
      isGrowing = false;
      for (const store of this.weakStores) {
        const done = written.get(store) ?? new Set();
        written.set(store, done);
        for (const key of this.seen.keys()) {
          if (!store.has(key as object) || done.has(key)) continue;
          done.add(key);
          isGrowing = this.isInPackage = true;
          this.write(store);
          this.write(key);
          this.write('get' in store ? store.get(key as object) : undefined);
          super.drain();
        }
      }
    }
    if (this.weakStores.length > 0) this.write(null);
  }
}
