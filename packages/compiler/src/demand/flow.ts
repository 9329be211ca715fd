// What can happen to a value as it flows through a function: it is seen, read from, changed, or lost from sight.
import { type Description, OPAQUE, type Primitive } from '#closures/format/description.js';
import { CONSTANTS, FUNCTIONS, KNOWN_GLOBALS } from '../library/built-ins.js';
import type { Place } from '../syntax/tree.js';
import {
  ANY_ITEM,
  type InnerFunction,
  InputPath,
  type Literal,
  type Origin,
  type Origins,
  OTHER,
  type PathStep,
  PRIMITIVE,
} from './origins.js';

/** A loop such as `node = node.next` would go on making longer paths. */
const MAX_PATH_LENGTH = 12;

export abstract class Flow {
  /** Whether it may do more than compute a value, or give another value next time, and where it first may. */
  hasEffect = false;
  effect: Place | undefined;
  /** Whether the function may change an object that it did not make. */
  mutates = false;
  /** Whether it may change its arguments, and so whatever it has put into them. */
  changesInput = false;
  /** Whether it may put an object into one that is already made, or move it there. Origins do not show where. */
  movesObjects = false;
  usesBroadcast = false;
  /** Whether it gives a callback to a method of its input, which is taken for that of an array. */
  trustsArrays = false;
  /** The captured values that may be changed out of sight, as by a later step, and so differ from their description. */
  readonly changeable = new Set<Description>();
  /** Whether anything was learnt in this round. The analysis repeats until nothing is. */
  protected hasLearnt = false;
  /** The expression that is being analysed. */
  protected place: Place | undefined;
  protected trustsCaptures: boolean;
  readonly #constants = new Map<Primitive, Description>();
  readonly #globals = new Map<string, Description>();

  /** Captured objects are known as they were packed, if nothing can have changed them. */
  constructor(trustsCaptures: boolean) {
    this.trustsCaptures = trustsCaptures;
  }

  /** Analyses a function that code out of sight may call with anything. */
  protected abstract callFromOutside(fn: InnerFunction | Description): void;

  protected add(target: Origins, origins: Iterable<Origin>): void {
    const { size } = target;
    for (const origin of origins) target.add(origin);
    this.hasLearnt ||= target.size > size;
  }

  protected noteEffect(): void {
    this.hasLearnt ||= !this.hasEffect;
    this.hasEffect = true;
    this.effect ??= this.place;
    this.#distrustCaptures();
  }

  #distrustCaptures(): void {
    this.hasLearnt ||= this.trustsCaptures;
    this.trustsCaptures = false;
  }

  protected constant(value: Primitive): Origin {
    if (!this.#constants.has(value)) this.#constants.set(value, { kind: 'primitive', value });
    return this.#constants.get(value) as Description;
  }

  protected global(path: string): Origin {
    if (CONSTANTS.has(path)) return this.constant(CONSTANTS.get(path));
    if (!KNOWN_GLOBALS.has(path)) return this.captured(OPAQUE);
    if (!this.#globals.has(path)) this.#globals.set(path, { kind: 'global', path });
    return this.#globals.get(path) as Description;
  }

  protected captured(description: Description): Origin {
    if (description.kind === 'global') return this.global(description.path);
    if (description.kind === 'object' && description.type === 'broadcast') this.usesBroadcast = true;
    if (description.kind !== 'opaque') return description;
    this.noteEffect();
    return OTHER;
  }

  protected see(origins: Origins): void {
    for (const origin of origins) if (origin.kind === 'input') origin.isSeen = true;
  }

  /** The value goes to code that may read all of it. */
  protected escape(origins: Iterable<Origin>): void {
    const reached = new Set(origins);
    for (const origin of reached) {
      if (origin.kind === 'input') {
        origin.hasEscaped = true;
        origin.escape ??= this.place;
      } else if (origin.kind === 'literal') {
        this.#change(origin);
        for (const part of [...origin.fields.values(), origin.items, origin.base])
          for (const each of part) reached.add(each);
      } else if (origin.kind === 'inner function' || origin.kind === 'function') this.callFromOutside(origin);
      else if (origin.kind === 'global' ? !FUNCTIONS.has(origin.path) : origin.kind === 'object' && !origin.isData) {
        this.noteEffect();
      } else if (origin.kind === 'object' && origin.members !== undefined) {
        this.#distrustCaptures();
        this.changeable.add(origin);
        for (const member of origin.members.values()) reached.add(member);
      }
    }
  }

  protected mutate(origins: Origins): void {
    this.see(origins);
    for (const origin of origins) {
      if (origin.kind === 'literal') this.#change(origin);
      else if (origin.kind === 'global' || origin.kind === 'function' || origin.kind === 'inner function')
        this.noteEffect();
      else if (origin.kind === 'input') this.changesInput = true;
      else {
        if (origin.kind === 'regexp') this.changeable.add(origin);
        this.mutates = true;
        this.#distrustCaptures();
      }
    }
  }

  #change(literal: Literal): void {
    this.hasLearnt ||= !literal.isChanged;
    literal.isChanged = true;
  }

  /** Reads a field, any item, or the parsed text. */
  protected read(origins: Origins, step: PathStep): Origins {
    const found: Origins = new Set();
    const reached = new Set(origins);
    for (const origin of reached) {
      if (origin.kind === 'input') found.add(this.#childOf(origin, step));
      else if (origin.kind === 'literal') {
        const own = typeof step === 'string' ? origin.fields.get(step) : undefined;
        const mayBeAny = step === ANY_ITEM || (origin.isArray && origin.isChanged && step !== 'length');
        const parts = [
          ...(mayBeAny ? origin.fields.values() : own ? [own] : []),
          ...(step === 'length' ? [] : [origin.items]),
        ];
        for (const part of parts) for (const each of part) found.add(each);
        if (own === undefined) for (const each of origin.base) reached.add(each);
        if (origin.isChanged || (own === undefined && step !== ANY_ITEM)) found.add(PRIMITIVE);
      } else for (const each of this.#readKnown(origin, step)) found.add(each);
    }
    return found;
  }

  #childOf(path: InputPath, step: PathStep): Origin {
    path.isSeen = true;
    if (step === ANY_ITEM) path.listing ??= this.place;
    if (path.steps.length === MAX_PATH_LENGTH) {
      this.escape([path]);
      return OTHER;
    }
    if (!path.children.has(step)) path.children.set(step, new InputPath([...path.steps, step], this.place));
    return path.children.get(step) as InputPath;
  }

  #readKnown(origin: Exclude<Origin, InputPath | Literal>, step: PathStep): Origin[] {
    if (origin.kind === 'global') return [this.global(`${origin.path}.${String(step)}`)];
    if (origin.kind === 'function' || origin.kind === 'inner function') return [this.captured(OPAQUE)];
    if (origin.kind === 'other' && origin !== OTHER) return [PRIMITIVE];
    if (origin.kind !== 'object' || origin.members === undefined) return [OTHER];
    const member = typeof step === 'string' ? origin.members.get(step) : undefined;
    const members = step === ANY_ITEM ? [...origin.members.values()] : member ? [member] : [];
    const isCertain = members.length > 0 && (this.trustsCaptures || origin.type === 'module');
    return [...members.map((each) => this.captured(each)), ...(isCertain ? [] : [OTHER])];
  }

  /** The names that a key may have. One that is not known could be any index, or any field. */
  protected stepsFor(keys: Origins): PathStep[] {
    this.escape(keys);
    return [...new Set([...keys].map((key) => (key.kind === 'primitive' ? String(key.value) : ANY_ITEM)))];
  }
}
