/** Writes functions and classes: by reference if a module exports them, otherwise as source with their captures. */

import { isSandboxed } from '#base/sandbox.js';
import { isInstanceOfFamily, ownerOf, setOwner } from '../classes/families.js';
import { indexHiddenClass } from '../classes/hidden-classes.js';
import { Tag } from '../format/tokens.js';
import { Refusal } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import { receiverOf } from '../inspection/heap-snapshot.js';
import { findScope, type Internals, internalsOf, readVariable } from '../inspection/inspector.js';
import { isNative, isNodeScript, isPreloaded, isUserScript, sourceOf } from '../inspection/packages.js';
import { mayBeUnlistedGlobal, type Script, scriptById } from '../inspection/scripts.js';
import { indexAddOns, indexBuiltIns, indexedReference, indexPackageOf } from '../modules/exports-index.js';
import { type ClassInput, findMethod, unknownFieldKey } from '../source/class-source.js';
import { type Capture, type Closure, readClosure } from './closure.js';
import { ClosureWriter } from './closure-writer.js';

const IMPLICIT_KEYS = new Set<string | symbol>(['length', 'name', 'prototype', 'arguments', 'caller']);
const LIKELY_RECEIVERS = 16;
/** A binding never changes, and a schema may have thousands, each of which costs a question to the inspector. */
const bindings = new WeakMap<Callable, NonNullable<Internals['bound']>>();
const homes = new WeakMap<Callable, Script | undefined>();

export class FunctionWriter extends ClosureWriter {
  readonly closures: Closure[] = [];
  /** The functions that were written together with their prototype. */
  readonly prototypes = new Map<Callable, object>();
  /** Methods, which come with their class. */
  readonly methods = new Set<unknown>();

  /** A function to write by value even if it is exported. */
  mustCopy: unknown;

  protected indexHomeOf(fn: Callable): void {
    if (!indexedReference(fn)) {
      const script = homes.has(fn) ? homes.get(fn) : homeOf(fn, internalsOf(fn));
      if (script && !isNodeScript(script)) {
        indexPackageOf(script);
        if (!isUserScript(script) && !indexedReference(fn)) indexHiddenClass(fn, script);
      } else {
        indexBuiltIns(fn.name);
        if (!script && !indexedReference(fn) && !fn.name.startsWith('bound ')) indexAddOns();
      }
    }
    this.checkIndex();
  }

  protected writeFunction(fn: Callable): void {
    if (indexedReference(fn)?.source && this.writeIfExported(fn)) return;
    // A mock leads to the whole sandbox, and would record its calls in a task's copy.
    if (isSandboxed && Object.hasOwn(fn, 'mock') && Object.hasOwn(fn, 'mockImplementation')) {
      throw new Refusal("a test's mock function", {
        advice: 'Use a plain function, and count its calls with an accumulator.',
      });
    }
    const binding = bindings.get(fn);
    if (binding && !indexedReference(fn)) {
      this.writeBound(fn, binding);
      return;
    }
    let internals = homes.has(fn) ? undefined : internalsOf(fn);
    const script = internals ? homeOf(fn, internals) : homes.get(fn);
    // A function of the user's may hang on a module's exports, as a hook does. It is not there in another thread.
    if (!isUsers(script) && fn !== this.mustCopy) {
      this.indexHomeOf(fn);
      if (this.writeIfExported(fn)) return;
    }
    // What a preloaded script has put into Node's modules is there in every thread.
    if (fn !== this.mustCopy && script && (isPreloaded(script) || mayBeUnlistedGlobal(fn, script))) {
      indexBuiltIns(fn.name);
      this.checkIndex();
      if (this.writeIfExported(fn)) return;
    }
    internals ??= internalsOf(fn);
    if (internals.bound) {
      bindings.set(fn, internals.bound);
      this.writeBound(fn, internals.bound);
      return;
    }
    const source = sourceOf(fn);
    if (!script || isNative(source) || (isNodeScript(script) && source.startsWith('class'))) {
      throw new Refusal(`a native function${fn.name ? ` (${fn.name})` : ''} that no module exports`);
    }
    this.writeClosure(readClosure(fn, source, internals, script));
  }

  private writeBound(fn: Callable, { target, self, args }: NonNullable<Internals['bound']>): void {
    this.tokens.push(Tag.Bound, args.length);
    // `this` goes first: if the target is a method of its class, it then comes with that class.
    this.writeForShell(self, { part: 'this' });
    this.writeForShell(target);
    for (const arg of args) this.writeForShell(arg, { part: 'bound argument' });
    this.remember(fn);
    this.postpone(() => this.writeOwnProperties(fn));
  }

  private writeClosure(closure: Closure): void {
    const { fn, analysis } = closure;
    const inputs = analysis.asClass?.inputs ?? [];
    this.tokens.push(Tag.Function, this.closures.push(closure) - 1, inputs.length);
    this.writeForShell(analysis.usesOuterThis ? this.receiverOf(fn) : undefined, { variable: 'this' });
    for (const input of inputs) this.writeForShell(inputValue(input, closure), { part: input.kind });
    this.remember(fn);

    const prototype = analysis.isGenerator ? undefined : this.claimPrototype(fn, analysis.mayConstruct);
    this.tokens.push(prototype !== undefined);
    if (prototype) {
      this.prototypes.set(fn, prototype);
      this.remember(prototype);
    }
    const decorated = analysis.asClass ? this.writeMethods(closure) : [];

    this.postpone(() => {
      this.isInPackage = !isUserScript(closure.script);
      for (const capture of closure.captures) this.writeCapture(capture);
      const privates = analysis.asClass?.staticPrivates ?? [];
      this.tokens.push(privates.length);
      for (const name of privates) this.write(closure.internals.privates.get(name), { part: name });
      this.writeLinks(closure, prototype);
      if (prototype) this.writeProperties(prototype, Reflect.ownKeys(prototype));
      this.writeOwnProperties(fn);
      for (const method of decorated) this.writeOwnProperties(method);
    });
  }

  /** Users can be asked to do without an outer `this`. A package cannot, so it is searched for. */
  private receiverOf(fn: Callable): object {
    const latest = [...this.seen.keys()].filter(isInstance).slice(-LIKELY_RECEIVERS).reverse();
    const receiver = receiverOf(fn, latest);
    if (!receiver) throw new Refusal("is a package's function whose `this` cannot be read", { isClause: true });
    return receiver;
  }

  private claimPrototype(fn: Callable, mayConstruct: boolean): object | undefined {
    const prototype: unknown = Object.getOwnPropertyDescriptor(fn, 'prototype')?.value;
    if (typeof prototype !== 'object' || prototype === null || this.seen.has(prototype)) return undefined;
    if (mayConstruct && !ownerOf(prototype) && !indexedReference(prototype)) setOwner(prototype, fn);
    return ownerOf(prototype) === fn ? prototype : undefined;
  }

  /** Names the methods that evaluating the class will make. Returns those with properties of their own. */
  private writeMethods({ fn, analysis }: Closure): Callable[] {
    const decorated: Callable[] = [];
    const methods = analysis.asClass?.methods ?? [];
    this.tokens.push(methods.length);
    for (const method of methods) {
      const found = findMethod(fn, method);
      const key = found?.key ?? method.key ?? GONE;
      this.tokens.push(method.isStatic, method.slot);
      this.write(key);
      if (!found || this.seen.has(found.fn)) {
        this.tokens.push(Object.hasOwn((method.isStatic ? fn : fn.prototype) as object, key) ? 'replaced' : 'deleted');
        continue;
      }
      const isDecorated = extraKeysOf(found.fn).length > 0;
      this.tokens.push(isDecorated ? 'decorated' : 'kept');
      if (isDecorated) decorated.push(found.fn);
      this.methods.add(found.fn);
      this.remember(found.fn);
    }
    return decorated;
  }

  private writeCapture({ label, value, members }: Capture): void {
    if (!members || this.seen.has(value) || (indexedReference(value) && !label.startsWith('__'))) {
      this.write(value, { variable: label });
    } else {
      const isAlias = label.startsWith('import_') || label.startsWith('__vi');
      this.writeMembers(value as object, members, (name) => ({ variable: isAlias ? name : `${label}.${name}` }));
    }
  }

  /**
   * What the function and its prototype inherit from, and its `prototype` if that is not its own. `false` is "as is".
   */
  private writeLinks({ fn, analysis }: Closure, prototype: object | undefined): void {
    const parent: unknown = Object.getPrototypeOf(fn);
    this.write(isFunctionPrototype(parent) ? false : parent, { part: 'base' });
    if (prototype) {
      const inherited: unknown = Object.getPrototypeOf(prototype);
      this.write(inherited === Object.prototype ? false : inherited, { part: 'base' });
    } else {
      const hasOther = !analysis.isGenerator && Object.hasOwn(fn, 'prototype');
      this.write(hasOther ? fn.prototype : false, 'prototype');
    }
  }

  private writeOwnProperties(fn: Callable): void {
    for (const key of ['name', 'length']) this.write(hasImplicit(fn, key) ? Reflect.get(fn, key) : undefined);
    const isLate = (key: string | symbol) => this.lateStatics?.some(([owner, name]) => owner === fn && name === key);
    this.writeProperties(
      fn,
      extraKeysOf(fn).filter((key) => !isLate(key)),
    );
  }
}

/** Stands in for the computed key of a method that is no longer there. */
const GONE = '<deleted method>';

function homeOf(fn: Callable, { location, bound }: Internals): Script | undefined {
  const script = location && !bound && !isNative(sourceOf(fn)) ? scriptById(location.scriptId, fn) : undefined;
  homes.set(fn, script);
  return script;
}

function isInstance(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    Object.getPrototypeOf(value) !== Object.prototype
  );
}

function isUsers(script: Script | undefined): boolean {
  return script !== undefined && isUserScript(script);
}

/** A class may define `static name` or `static length`, which is then a property like any other. */
function hasImplicit(fn: Callable, key: string | symbol): boolean {
  if (!IMPLICIT_KEYS.has(key)) return false;
  const descriptor = Object.getOwnPropertyDescriptor(fn, key);
  return key === 'prototype' || descriptor?.writable === false;
}

function extraKeysOf(fn: Callable): (string | symbol)[] {
  return Reflect.ownKeys(fn).filter(
    (key) => !hasImplicit(fn, key) && !(key === Symbol.hasInstance && fn[Symbol.hasInstance] === isInstanceOfFamily),
  );
}

function isFunctionPrototype(value: unknown): boolean {
  if (value === null) return false;
  const maker = ownerOf(value as object);
  return maker !== undefined && isNative(sourceOf(maker)) && maker.name.endsWith('Function');
}

function inputValue(input: ClassInput, { fn, internals: { scopes } }: Closure): unknown {
  if (input.kind === 'base') return Object.getPrototypeOf(fn.prototype) === null ? null : Object.getPrototypeOf(fn);
  if (input.kind === 'method key') return findMethod(fn, input.method)?.key ?? GONE;
  const [name, ...members] = input.path;
  const scope = findScope(scopes, name);
  let key: unknown = scope < 0 ? Reflect.get(globalThis, name) : readVariable(scopes[scope], name);
  for (const member of members) key = Reflect.get(Object(key), member);
  if (key === undefined || Object(key) === key) throw unknownFieldKey(input.path.join('.'));
  return key;
}
