// Collects the statements that a loop runs for one row.
import type { Description } from '#closures/format/description.js';
import type { Place } from '../syntax/tree.js';
import { Literals } from './literals.js';
import type { Cell, Identity, Value } from './value.js';

/** Thrown at what the compiler cannot do. */
export class Unsupported {
  place: Place | undefined;
}

/** Thrown after a statement that never goes on to the next, so that no dead code is written. */
export const JUMPED = Symbol('jumped');

/** What earlier attempts at one loop have learnt. The loop is written again until it learns nothing new. */
export class Hints {
  /** By a slot's key, the form that holds all of its values. */
  readonly forms = new Map<string, Value>();
  /** The keys of the objects whose fields are set in a branch or a loop. */
  readonly mutable = new Set<string>();
  /** The keys of the calls whose results have turned out to need a real array. */
  readonly realArrays = new Set<string>();
  readonly #ids = new Map<object, number>();

  idOf(node: object): number {
    if (!this.#ids.has(node)) this.#ids.set(node, this.#ids.size);
    return this.#ids.get(node) as number;
  }
}

/** Leaves the loop, which hands the row to the ordinary functions. */
export const BAIL_OUT = 'break rows;';

const SCRATCH_TYPES: Record<Cell, string> = {
  int32: 'Int32Array',
  float64: 'Float64Array',
  state: 'Uint8Array',
  boolean: 'Array',
  any: 'Array',
};

/** V8 does not optimize a much longer function. */
const MAX_LINES = 1500;

export class Emitter {
  readonly hints: Hints;
  /** The values that the code knows as `k0`, `k1` and so on. */
  readonly constants: unknown[] = [];
  readonly literals = new Literals();
  /** Declarations that go before the row's statements. */
  readonly declarations: string[] = [];
  /** Declarations that go before the loop's function. */
  readonly prelude: string[] = [];
  /** The expressions in branches that could not be compiled, and that bail out instead. */
  readonly obstacles: Place[] = [];
  /** The captured values that may change between rows, so that their members are no constants. */
  readonly changeable = new Set<Description>();
  /** Whether the hints have changed under code that is already written. */
  isStale = false;
  /** Whether the code holds objects that outlive the row. */
  readsSharedObjects = false;
  /** Whether the code makes a real string or object out of what its input holds. */
  buildsValues = false;
  /** The first expression that does so. */
  firstBuilt: Place | undefined;
  /** Whether the loop can have a `TextOutput`, and whether the code uses that. */
  mayWriteText = false;
  writesText = false;
  /** Whether an item at a constant index may well be missing. */
  isCautious = true;
  /** For `explain()`, which has no batch yet: a value of unknown type is taken to come from columns. */
  assumesColumns = false;
  /** Names the block that is being written. Code within one block runs in order, or the row ends. */
  block = 0;
  /** The number of loops around it. */
  depth = 0;
  /** Objects and variables with an earlier serial number must not be changed here. */
  firstChangeable = 0;
  readonly #outerBlocks: number[] = [];
  readonly #lines: string[] = [];
  /** By key, whether it is a list. */
  readonly #built = new Map<string, boolean>();
  #serial = 0;
  #path = '';

  constructor(hints: Hints) {
    this.hints = hints;
  }

  get text(): string {
    return [...this.declarations, ...this.#lines].join('\n');
  }

  serial(): number {
    return ++this.#serial;
  }

  name(prefix: string): string {
    return `${prefix}${this.serial()}`;
  }

  line(statement: string): void {
    if (this.#lines.push(statement) > MAX_LINES) throw new RangeError('The loop is too long.');
  }

  /** With `var`, since a function's inner function may use a value after the block that made it. */
  bind(expression: string): string {
    if (/^x\d+$/.test(expression)) return expression;
    const name = this.name('x');
    this.line(`var ${name} = ${expression};`);
    return name;
  }

  /** A variable that starts afresh for each row. */
  variable(initial: string): string {
    const name = this.name('v');
    this.declarations.push(`let ${name} = ${initial};`);
    return name;
  }

  /** A value that all statements for a row know under one name. */
  shared(name: string, expression: string): string {
    const declaration = `const ${name} = ${expression};`;
    if (!this.declarations.includes(declaration)) this.declarations.push(declaration);
    return name;
  }

  constant(value: unknown): string {
    return `k${this.constants.push(value) - 1}`;
  }

  /** An array whose content lasts for one row. */
  scratch(length: number, cell: Cell = 'int32'): string {
    const name = this.name('scratch');
    this.prelude.push(`const ${name} = new ${SCRATCH_TYPES[cell]}(${length});`);
    return name;
  }

  /** For `explain()`: whether the value is taken for the array or object in columns that the code needs. */
  isAssumed(value: Value): boolean {
    return this.assumesColumns && value.kind === 'any' && !value.isMixed;
  }

  /** For `explain()`: these values would have to be built, if they turned out to be strings or objects. */
  noteUnknown(values: readonly Value[]): void {
    this.buildsValues ||= this.assumesColumns && values.some(({ kind }) => kind === 'any');
  }

  guard(condition: string): void {
    if (condition !== 'true') this.line(`if (!(${condition})) ${BAIL_OUT}`);
  }

  jump(statement: string): never {
    this.line(statement);
    throw JUMPED;
  }

  /** The same for a node in every attempt, and different for each call and each unrolled round that it is in. */
  keyFor(node: object): string {
    return `${this.#path}/${this.hints.idOf(node)}`;
  }

  under<Result>(key: string, write: () => Result): Result {
    const outer = this.#path;
    this.#path = key;
    try {
      return write();
    } finally {
      this.#path = outer;
    }
  }

  identityFor(node: object): Identity {
    return { keys: [this.keyFor(node)], depth: this.depth };
  }

  /** Notes that an object is built or given out. Says whether that may have happened before, which makes two of one. */
  noteBuilt(identity: Identity, isList = false): boolean {
    const isRepeat = identity.depth < this.depth || this.wasBuilt(identity, isList);
    for (const key of identity.keys) this.#built.set(key, isList);
    return isRepeat;
  }

  wasBuilt({ keys }: Identity, isList = false): boolean {
    // The key of a part of a list's item is the list's, followed by a dot. The real list holds that part too.
    return keys.some((key) =>
      [...this.#built].some(
        ([built, wasList]) =>
          built === key || (wasList && key.startsWith(`${built}.`)) || (isList && built.startsWith(`${key}.`)),
      ),
    );
  }

  /** Writes `head { … }`, and says whether control can reach the closing brace. */
  inBlock(head: string, write: () => void): boolean {
    const outer = this.block;
    this.#outerBlocks.push(outer);
    this.block = this.serial();
    this.line(`${head} {`);
    try {
      write();
      return true;
    } catch (thrown) {
      if (thrown !== JUMPED) throw thrown;
      return false;
    } finally {
      this.line('}');
      this.block = outer;
      this.#outerBlocks.pop();
    }
  }

  isWithin(block: number): boolean {
    return block === this.block || this.#outerBlocks.includes(block);
  }

  /** The same for a branch, which may be seldom taken: if it cannot be compiled, it bails out. */
  inBranch(head: string, write: () => void): boolean {
    return this.inBlock(head, () => {
      const { length } = this.#lines;
      try {
        write();
      } catch (thrown) {
        if (!(thrown instanceof Unsupported) || thrown.place === undefined) throw thrown;
        this.#lines.length = length;
        this.obstacles.push(thrown.place);
        this.jump(BAIL_OUT);
      }
    });
  }

  /** Writes both ways of a test, or only the one that a constant test takes. */
  choose(test: string, yes: () => void, no: () => void): void {
    if (test === 'true' || test === 'false') (test === 'true' ? yes : no)();
    else if (![this.inBranch(`if (${test})`, yes), this.inBranch('else', no)].includes(true)) throw JUMPED;
  }

  inLoop(head: string, write: () => void): void {
    this.depth++;
    try {
      this.inBlock(head, write);
    } finally {
      this.depth--;
    }
  }

  /** For code that runs in another order than it was written in, and so must change nothing outside itself. */
  isolated(write: () => void): void {
    const outer = this.firstChangeable;
    this.firstChangeable = this.serial();
    try {
      write();
    } finally {
      this.firstChangeable = outer;
    }
  }
}
