/** What V8 knows about a function and the language hides. The session is in-process: synchronous, and with no port. */

import type { Debugger, Runtime, Session } from 'node:inspector';
import { inspector } from '#base/lazy.js';
import { hostGlobal } from '#base/sandbox.js';
import { defer } from '#base/timers.js';
import { Refusal } from '../format/trail.js';
import type { Callable } from './callable.js';

export interface Scope {
  /** `Module`, `Script`, `Global`, `Block`, `Closure (name)` and so on. */
  readonly description: string;
  /** A snapshot of the variables that some closure uses. */
  readonly object: Readonly<Record<string, unknown>>;
}

export interface Internals {
  readonly location: Debugger.Location | undefined;
  /** Innermost first. */
  readonly scopes: readonly Scope[];
  readonly bound: { readonly target: Callable; readonly self: unknown; readonly args: readonly unknown[] } | undefined;
  /** The values of a class's `static #fields`. */
  readonly privates: ReadonlyMap<string, unknown>;
}

type Property = { readonly name: string; readonly value?: Runtime.RemoteObject };

const GROUP = 'kindling';
const RELEASE_BATCH = 32;
/** Values pass between this module and the inspector through here. */
const hatch: { value: unknown } = { value: undefined };
let hatchId: string | undefined;
let connected: Session | undefined;

export function session(): Session {
  if (connected) return connected;
  try {
    const opened = new (inspector().Session)();
    opened.connect();
    connected = opened;
    return opened;
  } catch (error) {
    throw new Refusal(
      `its variables cannot be read, as node:inspector is not available (${(error as Error).message})`,
      {
        isClause: true,
        advice: 'Export the function from a module, and pass fromModule(url, name).',
      },
    );
  }
}

export function post<T>(method: string, params: object = {}): T {
  let outcome: { error: Error | null; result: unknown } | undefined;
  session().post(method, params, (error, result) => (outcome = { error, result }));
  if (!outcome || outcome.error) throw outcome?.error ?? new Error(`The inspector did not answer ${method}.`);
  return outcome.result as T;
}

/** Lets the expressions that the inspector evaluates during `use` name a value. */
export function withGlobal<T>(name: string, value: unknown, use: () => T): T {
  const main = hostGlobal as Record<string, unknown>;
  main[name] = value;
  try {
    return use();
  } finally {
    delete main[name];
  }
}

function openHatch(): string | undefined {
  const expression = '__kindlingHatch';
  const evaluate = (): Runtime.EvaluateReturnType => post('Runtime.evaluate', { expression });
  return withGlobal(expression, hatch, evaluate).result.objectId;
}

function callOnHatch(functionDeclaration: string, args: readonly Runtime.CallArgument[] = []): Runtime.RemoteObject {
  hatchId ??= openHatch();
  const params = { objectId: hatchId, functionDeclaration, arguments: args, objectGroup: GROUP };
  return post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', params).result;
}

function fetchValue(remote: Runtime.RemoteObject | undefined): unknown {
  if (!remote) return undefined;
  const { objectId, unserializableValue } = remote;
  if (objectId === undefined && unserializableValue === undefined) return remote.value;
  callOnHatch('function (value) { this.value = value; }', [{ objectId, unserializableValue }]);
  return hatch.value;
}

/** In one question, as a schema may have thousands of bound functions. */
function fetchBinding(parts: readonly (Runtime.RemoteObject | undefined)[]): Internals['bound'] {
  const args = parts.map((part) => ({
    objectId: part?.objectId,
    unserializableValue: part?.unserializableValue,
    value: part?.value,
  }));
  callOnHatch('function (target, self, args) { this.value = { target, self, args }; }', args);
  return hatch.value as Internals['bound'];
}

export function internalsOf(fn: Callable): Internals {
  session();
  hatch.value = fn;
  try {
    const { objectId } = callOnHatch('function () { return this.value; }');
    const { internalProperties = [], privateProperties = [] } = post<{
      internalProperties?: Property[];
      privateProperties?: Property[];
    }>('Runtime.getProperties', { objectId, ownProperties: true });
    const slot = (name: string) => internalProperties.find((property) => property.name === `[[${name}]]`)?.value;
    const target = slot('TargetFunction');
    return {
      location: slot('FunctionLocation')?.value as Debugger.Location | undefined,
      scopes: Array.from((fetchValue(slot('Scopes')) ?? []) as ArrayLike<Scope>),
      bound: target && fetchBinding([target, slot('BoundThis'), slot('BoundArgs')]),
      privates: new Map(privateProperties.map(({ name, value }) => [name, fetchValue(value)])),
    };
  } finally {
    hatch.value = undefined;
    releaseSoon();
  }
}

/** Calls a function in V8's mode that stops it before it changes anything. Gives what it threw, if it threw. */
export function thrownWithoutSideEffects(fn: Callable, argument: unknown): unknown {
  hatchId ??= openHatch();
  hatch.value = [fn, argument];
  try {
    const { result, exceptionDetails } = post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
      objectId: hatchId,
      functionDeclaration:
        'function callWithoutSideEffects() { const fn = this.value[0], x = this.value[1]; return fn(x, x, x); }',
      objectGroup: GROUP,
      throwOnSideEffect: true,
      silent: true,
    });
    return exceptionDetails && fetchValue(result);
  } finally {
    hatch.value = undefined;
    releaseSoon();
  }
}

/** An object's ID in heap snapshots, or 0 if none has seen it. */
export function heapIdOf(value: unknown): number {
  hatch.value = value;
  try {
    const { objectId } = callOnHatch('function () { return this.value; }');
    return Number(
      post<{ heapSnapshotObjectId: string }>('HeapProfiler.getHeapObjectId', { objectId }).heapSnapshotObjectId,
    );
  } finally {
    hatch.value = undefined;
    releaseSoon();
  }
}

export function objectByHeapId(id: number): unknown {
  try {
    const params = { objectId: String(id), objectGroup: GROUP };
    return fetchValue(post<{ result: Runtime.RemoteObject }>('HeapProfiler.getObjectByHeapObjectId', params).result);
  } catch {
    // The ID is that of a primitive.
    return undefined;
  } finally {
    hatch.value = undefined;
    releaseSoon();
  }
}

let unreleased = 0;

function release(): void {
  if (unreleased > 0) post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  unreleased = 0;
}

/**
 * The inspector keeps alive whatever it has shown us. Letting go costs as much as a question, so it is done in batches.
 */
function releaseSoon(): void {
  if (unreleased++ === 0) defer(release);
  if (unreleased >= RELEASE_BATCH) release();
}

/** A variable before its declaration has run reads as undefined. */
export function readVariable(scope: Pick<Scope, 'object'>, name: string): unknown {
  try {
    return scope.object[name];
  } catch {
    return undefined;
  }
}

/** The innermost scope that declares `name`, or -1. Properties of the global object do not count. */
export function findScope(scopes: readonly Scope[], name: string): number {
  return scopes.findIndex((scope) => scope.description !== 'Global' && Object.hasOwn(scope.object, name));
}
