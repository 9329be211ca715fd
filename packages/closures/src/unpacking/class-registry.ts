import { KindlingError } from '#base/errors.js';
import { ancestryOf, COPY_ADVICE } from '../classes/ancestry.js';
import { codecOf } from '../classes/codecs.js';
import {
  acceptRelatives,
  classIdFor,
  familyIn,
  familyInTask,
  foundFamily,
  originalOf,
  ownerOf,
  registerOriginal,
} from '../classes/families.js';
import { relateToHome } from '../classes/hidden-classes.js';
import { dropChangedClasses, keepClass, keptClass } from '../classes/stateless-classes.js';
import { OPAQUE } from '../format/description.js';
import { DRIVER_ONLY, HANDLE, type PackedClass, type SerializedClosure } from '../format/serialized-closure.js';
import { indexedReference } from '../modules/exports-index.js';
import { nothingToCheck, type Packed, packClass } from '../packing/pack.js';
import { unpack } from './unpack.js';

interface KnownClass {
  readonly classId: string;
  readonly serialized: SerializedClosure;
}

/** A package's class packs to a reference, which never changes. */
const exportedClasses = new WeakMap<object, KnownClass>();

/**
 * The classes that one task attempt, or the driver, knows. A row names its class by an ID, which stands for the class
 * with the values that it captured; the class itself travels beside the rows, from one class registry's `used` to
 * another's `adopt`.
 */
export class ClassRegistry {
  /** Gives the proxy for a broadcast or an accumulator that an adopted class captures. */
  resolveHandle: (handle: string) => unknown = (handle) => {
    throw new KindlingError('INTERNAL', `Nothing resolves the handle ${handle}.`);
  };

  private isDriver = false;
  private hasCheckedKeptClasses = false;
  private readonly usedClasses = new Map<string, Packed>();
  private readonly ids = new WeakMap<object, string>();
  private readonly prototypes = new Map<string, object>();
  private readonly known = new WeakMap<object, KnownClass>();
  private readonly adopted = new Map<string, SerializedClosure>();
  private readonly separable = new Map<string, object>();
  private readonly firstOfFamily = new Map<string, object>();

  /** A class registry in which class IDs resolve to the user's original classes. */
  static forDriver(): ClassRegistry {
    const classRegistry = new ClassRegistry();
    classRegistry.isDriver = true;
    return classRegistry;
  }

  /** Every class that `classIdOf` has named, by its ID. */
  get used(): ReadonlyMap<string, Packed> {
    return this.usedClasses;
  }

  /** Whether any stored row may be an instance of a class. */
  get knowsClasses(): boolean {
    return this.adopted.size > 0 || this.usedClasses.size > 0;
  }

  /** A function that instances share is named, and travels, in the same way as a prototype. */
  classIdOf(prototype: object): string {
    return this.ids.get(prototype) ?? this.name(prototype);
  }

  /** Whether an instance is wholly `Object.create(prototype)` and its own properties. */
  isPlainClass(prototype: object): boolean {
    try {
      const { base, obstacle, hiddenStores } = ancestryOf(prototype);
      return (
        base === 'Object' &&
        !obstacle &&
        !codecOf(prototype) &&
        hiddenStores.length === 0 &&
        !(HANDLE in prototype || DRIVER_ONLY in prototype)
      );
    } catch {
      // The codec meets the same problem, and reports it.
      return false;
    }
  }

  prototypeOf(classId: string): object {
    return this.prototypes.get(classId) ?? this.revive(classId);
  }

  /** Makes known a class from another class registry's `used`. The serialized closure must be prepared. */
  adopt(classId: string, serialized: SerializedClosure): void {
    this.adopted.set(classId, serialized);
  }

  /** @internal The class to use instead of making another copy, if there is one. */
  existingClass(packed: PackedClass): object | undefined {
    const { family, alone, isSeparable, isStateless } = packed;
    const original = this.isDriver ? originalOf(family) : undefined;
    if (original || !alone || !isSeparable) return original;
    const classId = classIdFor(family, alone.id);
    const own = this.separable.get(classId);
    if (own || !isStateless) return own;
    if (!this.hasCheckedKeptClasses) dropChangedClasses();
    this.hasCheckedKeptClasses = true;
    const kept = keptClass(classId);
    if (kept) this.welcome(kept, packed);
    return kept;
  }

  /** @internal Takes note of a class that has just been revived. */
  welcome(prototype: object, { family, alone, isSeparable, isStateless, home }: PackedClass): void {
    if (home) relateToHome(prototype, home);
    const first = this.firstOfFamily.get(family);
    if (first) [first, prototype].forEach(acceptRelatives);
    else this.firstOfFamily.set(family, prototype);
    if (!alone) return;
    const classId = classIdFor(family, alone.id);
    this.known.set(prototype, { classId, serialized: alone });
    if (!this.prototypes.has(classId)) this.prototypes.set(classId, prototype);
    if (isSeparable) this.separable.set(classId, prototype);
    if (isSeparable && isStateless && !this.isDriver) keepClass(classId, prototype);
  }

  private name(prototype: object): string {
    const obstacle = typeof prototype === 'function' || codecOf(prototype) ? undefined : ancestryOf(prototype).obstacle;
    if (obstacle) {
      const advice = obstacle.advice ?? COPY_ADVICE;
      throw new KindlingError('CANNOT_COPY', `Cannot copy a row exactly: it holds ${obstacle.what}. ${advice}`);
    }
    const known = this.known.get(prototype) ?? exportedClasses.get(prototype);
    const packed = known
      ? this.asPacked(known.serialized)
      : packClass(prototype, ownerOf(prototype)?.name || 'a class', !this.isDriver);
    const classId = known?.classId ?? this.identify(prototype, packed.serialized);
    this.ids.set(prototype, classId);
    this.usedClasses.set(classId, packed);
    if (!this.prototypes.has(classId)) this.prototypes.set(classId, prototype);
    return classId;
  }

  private identify(prototype: object, serialized: SerializedClosure): string {
    const reference = indexedReference(prototype);
    if (serialized.functions.length === 0 && serialized.references.length > 0 && (ownerOf(prototype) || reference)) {
      const classId = classIdFor(`r${serialized.id}`, '');
      registerOriginal(familyIn(classId), prototype);
      // A class with a codec is a module's only as long as its context is open.
      if (!reference?.source) exportedClasses.set(prototype, { classId, serialized });
      return classId;
    }
    // A task's class is the first function of its serialized closure. A prototype that is no class's has no family to
    // speak of.
    const packed = ownerOf(prototype) && serialized.functions[0]?.asClass;
    const family = this.isDriver ? foundFamily(prototype) : (familyInTask(prototype) ?? packed?.family ?? 't');
    return classIdFor(family, serialized.id);
  }

  private asPacked(serialized: SerializedClosure): Packed {
    const resolveHandle = (handle: string): object => this.resolveHandle(handle) as object;
    return {
      serialized,
      description: OPAQUE,
      get handles() {
        return serialized.handles.map(resolveHandle);
      },
      checkLateAssignments: nothingToCheck,
    };
  }

  private revive(classId: string): object {
    let prototype = this.isDriver ? originalOf(familyIn(classId)) : undefined;
    if (!prototype) {
      const serialized = this.adopted.get(classId);
      if (!serialized)
        throw new KindlingError('INTERNAL', `A row names the class ${classId}, which this task was not given.`);
      prototype = unpack(serialized, this, (handle) => this.resolveHandle(handle)) as object;
      this.known.set(prototype, { classId, serialized });
      this.separable.set(classId, prototype);
    }
    this.prototypes.set(classId, prototype);
    return prototype;
  }
}
