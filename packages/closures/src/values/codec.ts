/** Turns a row into bytes and back: exactly, or not at all. Rows hold no code; an ID names each class, and each function that instances share. */

import { types } from 'node:util';
import { KindlingError, show } from '#base/errors.js';
import { ADD_A_CODEC, ancestryOf, COPY_ADVICE } from '../classes/ancestry.js';
import { ownerOf } from '../classes/families.js';
import { privateSymbolsOf } from '../classes/private-symbols.js';
import { isFromPackage, isSharedFunction } from '../classes/shared-functions.js';
import { DRIVER_ONLY, HANDLE, markOf } from '../format/serialized-closure.js';
import { packTokens, Tag, type Token, unpackTokens } from '../format/tokens.js';
import { Refusal, type Step, spellTrail } from '../format/trail.js';
import { ValueReader } from './reader.js';
import { ValueWriter } from './writer.js';

/** Translates between the classes of rows and the IDs that stand for them in bytes. */
export interface ClassIds {
  classIdOf(prototype: object): string;
  prototypeOf(classId: string): object;
}

/** The classes whose instances had a field that names something of the class's, which older readers do not know. */
export const classesInFields = new WeakSet<object>();

/** The result may be a view that is valid only until the next call. */
export function encodeValue(value: unknown, classIds: ClassIds, pack = packTokens): Uint8Array {
  const writer = new RowWriter(classIds);
  try {
    writer.writeRoot(value);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const [path] = spellTrail(error.trail, 'value');
    const subject = path === 'value' ? 'it' : `\`${path}\``;
    const advice = error.advice ?? (error.isHidden ? `${COPY_ADVICE} ${ADD_A_CODEC}` : COPY_ADVICE);
    const message = `Cannot copy ${show(value)} exactly: ${subject} is ${error.what}. ${advice}`;
    throw new KindlingError(error.code ?? 'CANNOT_COPY', message);
  }
  return pack(writer.tokens);
}

/** The result shares no memory with `bytes`. */
export function decodeValue(bytes: Uint8Array, classIds: ClassIds, unpack = unpackTokens): unknown {
  return new RowReader(unpack(bytes), classIds).readRoot();
}

class RowWriter extends ValueWriter {
  private readonly classIds: ClassIds;
  /** The innermost instance of a class whose contents are being written. */
  private instance: object | undefined;

  constructor(classIds: ClassIds) {
    super();
    this.classIds = classIds;
  }

  protected override write(value: unknown, step?: Step): void {
    // As a key, a symbol is its own step; a registered or well-known one is then kept.
    if (typeof value === 'symbol' && step !== value) this.refuseAt(step, 'a symbol', 'Use a string.');
    super.write(value, step);
  }

  protected writeSpecial(value: object): boolean {
    if (typeof value === 'function') {
      if (this.instance && isSharedFunction(value, this.instance)) {
        const prototype = Object.getPrototypeOf(this.instance) as object;
        // A class that travels as source must not be copied a second time, apart from its prototype.
        const isCopiedClass = ownerOf(prototype) === value && !isFromPackage(value);
        if (isCopiedClass) this.writeOwnClass(prototype, Tag.PrototypeOf);
        else this.tokens.push(Tag.Derived, this.classIds.classIdOf(value), Tag.Function);
        return true;
      }
      throw new Refusal('a function', { advice: 'Rows hold data only: make it a method of a class, or leave it out.' });
    }
    if (types.isProxy(value)) throw new Refusal('a Proxy');
    const driverOnly = markOf(value, DRIVER_ONLY);
    if (driverOnly)
      throw new Refusal(driverOnly, { code: 'DRIVER_ONLY', advice: 'Use union() or join() to combine RDDs.' });
    if (markOf(value, HANDLE)) {
      throw new Refusal('a broadcast or an accumulator', {
        advice: 'Use it from a function instead of keeping it in a row.',
      });
    }
    return false;
  }

  protected override writeContents(value: object, kind: string): void {
    const outer = this.instance;
    const prototype = kind === 'Object' ? (Object.getPrototypeOf(value) as object | null) : null;
    if (prototype !== null && prototype !== Object.prototype && !ancestryOf(prototype).isBuiltIn) this.instance = value;
    super.writeContents(value, kind);
    this.instance = outer;
  }

  protected writePrototype(prototype: object): void {
    this.tokens.push(this.classIds.classIdOf(prototype));
  }

  protected writeUniqueSymbol(symbol: symbol): void {
    const prototype = this.instance && (Object.getPrototypeOf(this.instance) as object);
    for (const [name, known] of prototype ? privateSymbolsOf(prototype) : []) {
      if (known !== symbol) continue;
      this.writeOwnClass(prototype as object, Tag.Symbol);
      this.tokens.push(name);
      return;
    }
    throw new Refusal('keyed by a symbol that exists in one thread only', { advice: 'Use a string or Symbol.for().' });
  }

  protected writeAccessor(key: string | symbol): void {
    this.refuseAt(key, 'a getter or setter', 'Store its value, or move it to a class.');
  }

  /** A row is often a small window on a large buffer, so only a whole buffer keeps its identity. */
  protected writeBufferOf(view: ArrayBufferView, name: string): number {
    const { buffer } = view;
    const isWhole = name !== 'Buffer' && view.byteLength === buffer.byteLength && !Reflect.get(buffer, 'resizable');
    if (!this.seen.has(buffer) && !(isWhole && types.isArrayBuffer(buffer))) return this.writeOwnBytes(view);
    this.writeForShell(buffer);
    return view.byteOffset;
  }

  private writeOwnClass(prototype: object, tag: number): void {
    classesInFields.add(prototype);
    this.tokens.push(Tag.Derived, this.classIds.classIdOf(prototype), tag);
  }

  private refuseAt(step: Step | undefined, what: string, advice: string): never {
    const refusal = new Refusal(what, { advice });
    refusal.trail = { before: this.trail(), steps: [step] };
    throw refusal;
  }
}

class RowReader extends ValueReader {
  private readonly classIds: ClassIds;

  constructor(tokens: readonly Token[], classIds: ClassIds) {
    super(tokens);
    this.classIds = classIds;
  }

  protected readPrototype(): object {
    return this.classIds.prototypeOf(this.take<string>());
  }
}
