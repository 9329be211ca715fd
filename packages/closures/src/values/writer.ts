/**
 * Flattens a graph of values into tokens. An object is written in two parts: its shell, which is enough to allocate
 * it, and its contents, which may come much later. That is what lets cycles and any depth through. ValueReader makes
 * the same decisions in the same order, so nothing in the tokens says which contents were put off.
 */
import { types } from 'node:util';
import { ancestryOf, isHidden } from '../classes/ancestry.js';
import { codecOf, type InstanceCodec } from '../classes/codecs.js';
import { ownerOf } from '../classes/families.js';
import { BRANDS, bytesOf, ERRORS, extraKeysOfArray, extraKeysOfView, posesAsDate, VIEWS } from '../format/built-ins.js';
import { DESCRIBED, isTag, MAX_DEPTH, Tag, type Token } from '../format/tokens.js';
import { Refusal, type Step, type Trail } from '../format/trail.js';
import { attributesOf, descriptorOf, integrityOf, ordinaryValuesOf } from './properties.js';

/** V8 ends the process when an array grows past some 112 million elements. */
const MAX_TOKENS = 100_000_000;
const MAP_KEY: Step = { part: 'key' };
const MAP_VALUE: Step = { part: 'value' };
const PACKED: Step = { part: 'packed' };
const SET_MEMBER: Step = { part: 'member' };

interface Shape {
  readonly keys: readonly (string | symbol)[];
  readonly id: number;
}

export abstract class ValueWriter {
  readonly tokens: Token[] = [];
  /** Everything with an identity, numbered in the order in which a reader allocates it. */
  readonly seen = new Map<unknown, number>();
  private readonly postponed: { readonly trail: Trail; readonly write: () => void }[] = [];
  private readonly steps: (Step | undefined)[] = [];
  private base: Trail | undefined;
  private inShell = false;
  /** The instances that their codecs are packing. */
  private packing: Set<object> | undefined;
  /** The latest shape for each first key: enough for rows, and free to look up. */
  private shapes: Map<string | symbol, Shape> | undefined;
  private shapeCount = 1;

  /** Writes or refuses what is not data, such as a function. Returns false to have the value copied as data. */
  protected abstract writeSpecial(value: object): boolean;
  protected abstract writePrototype(prototype: object, instance?: object): void;
  protected abstract writeUniqueSymbol(symbol: symbol): void;
  protected abstract writeAccessor(key: string | symbol, descriptor: PropertyDescriptor): void;
  /** Writes the buffer behind a view, and returns the view's offset in it. */
  protected abstract writeBufferOf(view: ArrayBufferView, name: string): number;

  writeRoot(value: unknown): void {
    try {
      this.write(value);
      this.drain();
    } catch (error) {
      if (error instanceof Refusal) error.trail ??= this.trail();
      throw error;
    }
  }

  protected drain(): void {
    if (this.postponed.length === 0) return;
    for (const { trail, write } of this.postponed) {
      this.base = trail;
      write();
    }
    this.postponed.length = 0;
  }

  protected postpone(write: () => void): void {
    this.postponed.push({ trail: this.trail(), write });
  }

  protected trail(): Trail {
    return { before: this.base, steps: this.steps.slice() };
  }

  protected remember(value: unknown): void {
    this.seen.set(value, this.seen.size);
  }

  protected write(value: unknown, step?: Step): void {
    const { tokens } = this;
    if (typeof value === 'number') {
      if (isTag(value)) tokens.push(Tag.Number, value);
      else tokens.push(Object.is(value, -0) ? Tag.NegativeZero : value);
    } else if (typeof value === 'string') {
      const survivesUtf8 =
        value.charCodeAt(0) !== 0xfeff && (value as string & { isWellFormed(): boolean }).isWellFormed();
      if (survivesUtf8) tokens.push(value);
      else tokens.push(Tag.Utf16, Buffer.from(value, 'utf16le'));
    } else if (value === null || value === undefined || typeof value === 'boolean') {
      tokens.push(value);
    } else if (typeof value === 'bigint') {
      if (BigInt.asIntN(64, value) === value) tokens.push(value);
      else tokens.push(Tag.BigInt, value < 0n, (value < 0n ? -value : value).toString(16));
    } else {
      this.steps.push(step);
      const index = this.seen.get(value);
      if (index !== undefined) this.writeSeen(value, index);
      else if (typeof value === 'symbol') this.writeSymbol(value);
      else if (!this.writeSpecial(value)) this.writeObject(value);
      this.steps.pop();
    }
  }

  /** Writes something that a shell needs. Its contents must wait, as they may lead back to the unfinished shell. */
  protected writeForShell(value: unknown, step?: Step): void {
    const { inShell } = this;
    this.inShell = true;
    this.write(value, step);
    this.inShell = inShell;
  }

  protected writeSeen(_value: unknown, index: number): void {
    this.tokens.push(Tag.Seen, index);
  }

  private writeSymbol(symbol: symbol): void {
    const key = Symbol.keyFor(symbol);
    const name = symbol.description?.replace(/^Symbol\./, '') ?? '';
    if (key === undefined && Reflect.get(Symbol, name) !== symbol) {
      this.writeUniqueSymbol(symbol);
      return;
    }
    this.tokens.push(Tag.Symbol, key === undefined ? 'known' : 'registered');
    this.write(key ?? name);
  }

  private writeObject(value: object): void {
    const prototype = Object.getPrototypeOf(value) as object | null;
    let kind = Array.isArray(value) ? 'Array' : 'Object';
    if (prototype === null) {
      if (types.isExternal(value)) throw new Refusal('a pointer into native code');
      this.tokens.push(Tag.Derived, null);
    } else if (prototype !== (kind === 'Array' ? Array.prototype : Object.prototype)) {
      const codec = codecOf(prototype);
      if (codec) {
        this.writePacked(value, prototype, codec);
        return;
      }
      const { base, isBuiltIn, obstacle } = ancestryOf(prototype);
      if (base === 'Date' && !isBuiltIn && posesAsDate(value)) {
        this.writeShell(value, base);
        this.remember(value);
        this.writeProperties(value, []);
        return;
      }
      if (obstacle) throw new Refusal(obstacle.what, obstacle);
      if (!isBuiltIn && isHidden(value, prototype)) {
        const what = `an instance of ${ownerOf(prototype)?.name || 'a class'}, which keeps private fields out of sight`;
        throw new Refusal(what, { isHidden: true });
      }
      if (kind === 'Object' && BRANDS.get(base)?.(value)) kind = base;
      if (!isBuiltIn || kind !== base) {
        this.tokens.push(Tag.Derived);
        this.writePrototype(prototype, value);
      }
    }
    this.writeShell(value, kind);
    this.remember(value);
    if (this.inShell || this.steps.length > MAX_DEPTH) this.postpone(() => this.writeContents(value, kind));
    else this.writeContents(value, kind);
  }

  /** `unpack` needs all of its argument at once, so nothing in that is left for later. */
  private writePacked(value: object, prototype: object, codec: InstanceCodec): void {
    const packing = (this.packing ??= new Set());
    if (packing.has(value)) {
      throw new Refusal('an instance that its codec packs into itself', { advice: 'Make `pack` return plain data.' });
    }
    packing.add(value);
    const { inShell, postponed } = this;
    const first = postponed.length;
    this.tokens.push(Tag.Derived);
    this.writePrototype(prototype);
    this.tokens.push(Tag.Made);
    this.inShell = false;
    this.write(codec.pack(value), PACKED);
    for (let next = first; next < postponed.length; next++) postponed[next].write();
    postponed.length = first;
    this.inShell = inShell;
    packing.delete(value);
    this.remember(value);
  }

  private writeShell(value: object, kind: string): void {
    const { tokens } = this;
    if (kind === 'Object') tokens.push(Tag.Object);
    else if (kind === 'Array') {
      tokens.push(Tag.Array);
      this.writeCount((value as unknown[]).length);
    } else if (kind === 'Map') tokens.push(Tag.Map);
    else if (kind === 'Set') tokens.push(Tag.Set);
    else if (kind === 'Date') tokens.push(Tag.Date, Date.prototype.getTime.call(value));
    else if (kind === 'RegExp') {
      tokens.push(Tag.RegExp, (value as RegExp).flags);
      this.write((value as RegExp).source);
    } else if (kind === 'ArrayBuffer') {
      if (Reflect.get(value, 'resizable')) throw new Refusal('a resizable ArrayBuffer');
      tokens.push(Tag.ArrayBuffer, Buffer.from(value as ArrayBuffer));
    } else if (VIEWS.includes(kind)) {
      tokens.push(Tag.View, VIEWS.indexOf(kind));
      const offset = this.writeBufferOf(value as ArrayBufferView, kind);
      tokens.push(offset, (value as ArrayBufferView).byteLength);
    } else if (kind in ERRORS) tokens.push(Tag.Error, kind);
    else if (kind.startsWith('URL')) tokens.push(Tag.Url, kind, String(value));
    else {
      tokens.push(Tag.Boxed);
      this.write(value.valueOf());
    }
  }

  /** Writes just the bytes that a view covers, in place of its buffer. */
  protected writeOwnBytes(view: ArrayBufferView): number {
    this.tokens.push(bytesOf(view));
    return 0;
  }

  protected writeContents(value: object, kind: string): void {
    if (kind === 'Array') {
      this.writeElements(value as unknown[]);
      this.writeProperties(value, extraKeysOfArray(value as unknown[]));
      return;
    }
    if (kind === 'Map') {
      this.writeCount(Reflect.get(Map.prototype, 'size', value));
      Map.prototype.forEach.call(value, (entry: unknown, key: unknown) => {
        this.write(key, MAP_KEY);
        this.write(entry, typeof entry === 'object' || typeof entry === 'function' ? entryStep(key) : MAP_VALUE);
      });
    } else if (kind === 'Set') {
      this.writeCount(Reflect.get(Set.prototype, 'size', value));
      Set.prototype.forEach.call(value, (member: unknown) => this.write(member, SET_MEMBER));
    } else if (kind === 'String') {
      this.writeProperties(value, extraKeysOfArray(value as ArrayLike<string>));
      return;
    } else if (kind !== 'Object' && VIEWS.includes(kind)) {
      this.writeProperties(value, extraKeysOfView(value as ArrayBufferView, kind));
      return;
    }
    const names = Object.getOwnPropertyNames(value);
    const symbols = Object.getOwnPropertySymbols(value);
    this.writeProperties(value, symbols.length === 0 ? names : [...names, ...symbols]);
  }

  private writeCount(count: number): void {
    if (this.tokens.length + count > MAX_TOKENS) {
      const advice = 'Split it, or keep numbers in typed arrays.';
      throw new Refusal(`part of a value with over ${MAX_TOKENS} elements`, { advice, code: 'TOO_LARGE' });
    }
    this.tokens.push(count);
  }

  private writeElements(array: readonly unknown[]): void {
    for (let index = 0; index < array.length; index++) {
      const element = array[index];
      if (element === undefined && !(index in array)) this.tokens.push(Tag.Hole);
      else this.write(element, index);
    }
  }

  protected writeProperties(owner: object, keys: readonly (string | symbol)[]): void {
    if (!Object.isExtensible(owner)) {
      this.writeDescribed(owner, keys);
      return;
    }
    if (keys.length === 0) return void this.tokens.push(0);
    const values = ordinaryValuesOf(owner, keys);
    if (values === undefined) return void this.writeDescribed(owner, keys);
    this.writeShape(keys);
    for (let index = 0; index < keys.length; index++) this.write(values[index], keys[index]);
  }

  private writeShape(keys: readonly (string | symbol)[]): void {
    this.shapes ??= new Map();
    const known = this.shapes.get(keys[0]);
    if (known?.keys.length === keys.length && known.keys.every((key, index) => key === keys[index])) {
      return void this.tokens.push(known.id);
    }
    this.shapes.set(keys[0], { keys, id: this.shapeCount });
    this.tokens.push(this.shapeCount++);
    this.writeCount(keys.length);
    for (const key of keys) this.write(key, key);
  }

  private writeDescribed(owner: object, keys: readonly (string | symbol)[]): void {
    this.tokens.push(DESCRIBED, keys.length);
    for (const key of keys) {
      const descriptor = descriptorOf(owner, key);
      this.write(key, key);
      this.tokens.push(attributesOf(descriptor));
      if ('get' in descriptor) this.writeAccessor(key, descriptor);
      else this.write(descriptor.value, key);
    }
    this.tokens.push(integrityOf(owner));
  }
}

function entryStep(key: unknown): Step {
  return typeof key === 'string' || typeof key === 'number' ? key : MAP_VALUE;
}
