/** Rebuilds what ValueWriter flattened. The two mirror each other step for step. */

import { KindlingError } from '#base/errors.js';
import { unpackInstance } from '../classes/codecs.js';
import { ownerOf } from '../classes/families.js';
import { privateSymbolsOf } from '../classes/private-symbols.js';
import { ERRORS, makeView, VIEWS } from '../format/built-ins.js';
import { symbolWithId } from '../format/symbols.js';
import { Attribute, DESCRIBED, Integrity, isTag, MAX_DEPTH, Tag, type Token } from '../format/tokens.js';

type Properties = Record<string | symbol, unknown>;

export abstract class ValueReader {
  protected readonly seen: unknown[] = [];
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;
  private inShell = false;
  private readonly postponed: { readonly read: () => void; readonly isNeeded: boolean }[] = [];
  private stillNeeded = 0;
  private readonly shapes: (string | symbol)[][] = [[]];

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens;
  }

  protected abstract readPrototype(): object;

  protected readSpecial(tag: number): unknown {
    throw new KindlingError('INTERNAL', `Encoded data is damaged: it has the unknown tag ${tag}.`);
  }

  readRoot(): unknown {
    const root = this.read();
    this.drain();
    return root;
  }

  protected drain(): void {
    if (this.postponed.length === 0) return;
    for (let next = 0; next < this.postponed.length && (this.stillNeeded > 0 || !this.mayStopEarly()); next++) {
      const { read, isNeeded } = this.postponed[next];
      if (isNeeded) this.stillNeeded--;
      read();
    }
    this.postponed.length = 0;
  }

  /** Whether contents that nobody needs may be left unread, because nothing follows them. */
  protected mayStopEarly(): boolean {
    return true;
  }

  protected postpone(read: () => void, isNeeded = true): void {
    this.postponed.push({ read, isNeeded });
    if (isNeeded) this.stillNeeded++;
  }

  protected take<T extends Token>(): T {
    return this.tokens[this.position++] as T;
  }

  protected remember<T>(value: T): T {
    this.seen.push(value);
    return value;
  }

  protected read(): unknown {
    const token = this.tokens[this.position++];
    if (typeof token !== 'number' || !isTag(token)) return token;
    this.depth++;
    const value = this.readTagged(token);
    this.depth--;
    return value;
  }

  protected readForShell(): unknown {
    const { inShell } = this;
    this.inShell = true;
    const value = this.read();
    this.inShell = inShell;
    return value;
  }

  private readTagged(tag: number): unknown {
    switch (tag) {
      case Tag.Number:
        return this.take();
      case Tag.NegativeZero:
        return -0;
      case Tag.Utf16:
        return this.take<Buffer>().toString('utf16le');
      case Tag.BigInt:
        return (this.take() ? -1n : 1n) * BigInt(`0x${this.take<string>()}`);
      case Tag.Seen:
        return this.seen[this.take<number>()];
      case Tag.Symbol:
        return this.readSymbol();
      case Tag.Derived: {
        const firstPostponed = this.postponed.length;
        const prototype = this.tokens[this.position] === null ? this.take<null>() : this.readPrototype();
        const kind = this.take<number>();
        if (kind === Tag.Function) return prototype;
        if (kind === Tag.PrototypeOf) return ownerOf(prototype as object);
        if (kind === Tag.Symbol) return this.readPrivateSymbol(prototype as object);
        if (kind === Tag.Made) return this.readPacked(prototype as object, firstPostponed);
        const shell: unknown =
          kind === Tag.Object ? Object.create(prototype) : Object.setPrototypeOf(this.readShell(kind), prototype);
        return this.fill(shell as object, kind);
      }
      default:
        return tag < Tag.Symbol ? this.fill(this.readShell(tag), tag) : this.readSpecial(tag);
    }
  }

  private readPacked(prototype: object, firstPostponed: number): object {
    const { inShell, postponed } = this;
    this.inShell = false;
    const packed = this.read();
    for (let next = firstPostponed; next < postponed.length; next++) {
      if (postponed[next].isNeeded) this.stillNeeded--;
      postponed[next].read();
    }
    postponed.length = firstPostponed;
    this.inShell = inShell;
    return this.remember(this.identify(unpackInstance(prototype, packed)));
  }

  private readPrivateSymbol(prototype: object): symbol {
    const name = this.take<string>();
    const symbol = privateSymbolsOf(prototype).get(name);
    if (symbol) return symbol;
    const problem = `An instance of ${prototype.constructor.name} has a field, ${name}, that its class does not know.`;
    throw new KindlingError('BAD_INPUT', `${problem} Use the version of the package that made it.`);
  }

  private readSymbol(): symbol {
    const kind = this.take<string>();
    const name = this.read() as string;
    if (kind === 'unique') return this.remember(symbolWithId(this.take<string>(), name));
    return kind === 'registered' ? Symbol.for(name) : (Reflect.get(Symbol, name) as symbol);
  }

  private readShell(tag: number): object {
    switch (tag) {
      case Tag.Object:
        return {};
      case Tag.Array:
        return new Array<unknown>(this.take<number>());
      case Tag.Map:
        return new Map();
      case Tag.Set:
        return new Set();
      case Tag.Date:
        return new Date(this.take<number>());
      case Tag.RegExp: {
        const flags = this.take<string>();
        return new RegExp(this.read() as string, flags);
      }
      case Tag.ArrayBuffer:
        return new Uint8Array(this.take<Uint8Array>()).buffer;
      case Tag.View:
        return this.readView();
      case Tag.Error: {
        const error = Reflect.construct(Error, [], ERRORS[this.take<keyof typeof ERRORS>()]);
        delete error.stack;
        return error;
      }
      case Tag.Url:
        return this.take() === 'URL' ? new URL(this.take<string>()) : new URLSearchParams(this.take<string>());
      case Tag.Boxed:
        return Object(this.read()) as object;
      default:
        return this.readSpecial(tag) as object;
    }
  }

  private readView(): ArrayBufferView {
    const name = VIEWS[this.take<number>()];
    const source = this.readForShell() as ArrayBufferLike | Uint8Array;
    const offset = this.take<number>();
    const byteLength = this.take<number>();
    if (!ArrayBuffer.isView(source)) return makeView(name, source, offset, byteLength);
    return name === 'Buffer' ? Buffer.from(source) : makeView(name, new Uint8Array(source).buffer, 0, byteLength);
  }

  /** The object that stands for the next one to be read. If it is not `shell`, the contents are read and dropped. */
  protected identify(shell: object): object {
    return shell;
  }

  private fill(shell: object, tag: number): object {
    const kept = this.identify(shell);
    this.seen.push(kept);
    if (this.inShell || this.depth > MAX_DEPTH) this.postpone(() => this.readContents(shell, tag));
    else this.readContents(shell, tag);
    return kept;
  }

  private readContents(target: object, tag: number): void {
    if (tag === Tag.Array) {
      const array = target as unknown[];
      for (let index = 0; index < array.length; index++) {
        if (this.tokens[this.position] === Tag.Hole) this.position++;
        else array[index] = this.read();
      }
    } else if (tag === Tag.Map) {
      // A subclass may override `set` and `add`, and has already had its say.
      for (let left = this.take<number>(); left > 0; left--) Map.prototype.set.call(target, this.read(), this.read());
    } else if (tag === Tag.Set) {
      for (let left = this.take<number>(); left > 0; left--) Set.prototype.add.call(target, this.read());
    }
    this.readProperties(target);
  }

  protected readProperties(target: object): void {
    const shape = this.take<number>();
    if (shape === 0) return;
    if (shape === DESCRIBED) {
      this.readDescribed(target);
      return;
    }
    if (shape === this.shapes.length) {
      const keys: (string | symbol)[] = [];
      this.shapes.push(keys);
      for (let left = this.take<number>(); left > 0; left--) keys.push(this.read() as string | symbol);
    }
    const mayHaveSetters = Object.getPrototypeOf(target) !== Object.prototype;
    for (const key of this.shapes[shape]) {
      const value = this.read();
      if (mayHaveSetters && key in target) {
        Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
      } else (target as Properties)[key] = value;
    }
  }

  private readDescribed(target: object): void {
    for (let left = this.take<number>(); left > 0; left--) {
      const key = this.read() as string | symbol;
      const attributes = this.take<number>();
      const descriptor: PropertyDescriptor =
        attributes & Attribute.Accessor
          ? { get: this.read() as PropertyDescriptor['get'], set: this.read() as PropertyDescriptor['set'] }
          : { value: this.read(), writable: (attributes & Attribute.Writable) !== 0 };
      descriptor.enumerable = (attributes & Attribute.Enumerable) !== 0;
      descriptor.configurable = (attributes & Attribute.Configurable) !== 0;
      Object.defineProperty(target, key, descriptor);
    }
    const integrity = this.take<number>();
    if (integrity === Integrity.Frozen) Object.freeze(target);
    else if (integrity === Integrity.Sealed) Object.seal(target);
    else if (integrity === Integrity.Closed) Object.preventExtensions(target);
  }
}
