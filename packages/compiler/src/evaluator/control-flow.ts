// Writes the code for calls, branches and loops. The evaluator adds the expressions.
import type { Label, Node, NodeOf, Tree } from '../syntax/tree.js';
import { BAIL_OUT, type Emitter, JUMPED, Unsupported } from '../values/emitter.js';
import { Scope } from '../values/scope.js';
import { ResultSlot } from '../values/slot.js';
import { type Captured, constant, UNDEFINED, type Value } from '../values/value.js';
import { iterate, MAX_UNROLLED_ITEMS } from './lists.js';
import { truthOf } from './operators.js';

/** A function of the user's, with all that the compiler needs of it. It is plain data. */
export interface Program {
  readonly description: Captured['description'];
  /** Its tree and those of its helpers, by source. */
  readonly trees: ReadonlyMap<string, Tree>;
  /** Whether it leaves all that it captured as it is, on the slow path too. */
  readonly isStable: boolean;
  /** The parts of its description that may not stay true. */
  readonly changeable: ReadonlySet<Captured['description']>;
}

/** Takes the expression that a function returns. */
type Return = (node: Node, scope: Scope) => void;

const RETURNS_NOTHING: Node = { type: 'literal', value: undefined, start: 0, end: 0 };

export abstract class ControlFlow {
  protected readonly out: Emitter;
  protected readonly program: Program;
  readonly #active = new Set<Node>();
  readonly #labels = new Map<Label, { readonly name: string; isReached: boolean }>();
  #exit: { readonly label: Label; readonly take: Return } | undefined;

  constructor(out: Emitter, program: Program) {
    this.out = out;
    this.program = program;
    for (const description of program.changeable) out.changeable.add(description);
  }

  protected abstract evaluate(node: Node, scope: Scope): Value;

  protected inline(
    fn: Value,
    args: readonly Value[],
    key: string,
    take: (node: Node, scope: Scope, isOnlyExit: boolean) => void,
  ): void {
    const [node, scope] =
      fn.kind === 'closure' ? [fn.node, fn.scope.inner()] : [this.treeOf(fn), new Scope(fn as Captured)];
    if (node.form !== 'plain' || this.#active.has(node)) throw new Unsupported();
    for (const [i, parameter] of node.parameters.entries()) scope.declare(parameter, args[i] ?? UNDEFINED);
    const statements = flattened(node.body);
    const last = statements.at(-1);
    const [ending, earlier] =
      last?.type === 'return' ? [last.value, statements.slice(0, -1)] : [RETURNS_NOTHING, statements];
    const hasOneExit = !earlier.some(containsReturn);
    const outerExit = this.#exit;
    const exit = { label: {}, take: (value: Node, inner: Scope): void => take(value, inner, false) };
    const write = (): void => {
      for (const statement of earlier) this.evaluate(statement, scope);
      take(ending, scope, hasOneExit);
    };
    this.#exit = exit;
    this.#active.add(node);
    try {
      this.out.under(key, () => (hasOneExit ? write() : this.#block(exit.label, write)));
    } finally {
      this.#active.delete(node);
      this.#exit = outerExit;
    }
  }

  protected treeOf(fn: Value): NodeOf<'function'> {
    const description = fn.kind === 'captured' && fn.description.kind === 'function' ? fn.description : undefined;
    const tree = description && this.program.trees.get(description.source);
    if (tree?.type === 'function') return tree;
    throw Object.assign(new Unsupported(), { place: tree && description && { fn: description, node: tree } });
  }

  protected control(node: Node, scope: Scope): void {
    const out = this.out;
    switch (node.type) {
      case 'return': {
        const { label, take } = this.#exit as { label: Label; take: Return };
        take(node.value, scope);
        this.#leave(label);
        break;
      }
      case 'break':
        this.#leave(node.label);
        break;
      case 'block':
        this.#block(node.label, () => this.evaluate(node.body, scope.inner()));
        break;
      case 'loop':
        for (let round = 0; round <= MAX_UNROLLED_ITEMS && this.#isShortCount(node.body, scope); round++) {
          out.under(`${out.keyFor(node)}[${round}]`, () => this.evaluate(node.body, scope.inner()));
        }
        out.inLoop('for (;;)', () => this.evaluate(node.body, scope.inner()));
        throw JUMPED;
      case 'forOf':
        iterate(out, this.evaluate(node.iterable, scope), out.keyFor(node), false, (item) => {
          const inner = scope.inner();
          inner.declare(node.variable, item);
          this.evaluate(node.body, inner);
        });
        break;
      // Whatever is thrown, the ordinary function throws it again, and runs its handler.
      case 'try':
        this.evaluate(node.body, scope);
        break;
      case 'throw':
        out.jump(BAIL_OUT);
        break;
      default:
        throw new Unsupported();
    }
  }

  /** Whether a loop's test compares two small constants. Its rounds are then written out, so that its index is one too. */
  #isShortCount(body: Node, scope: Scope): boolean {
    const first = flattened(body)[0];
    const test = first?.type === 'if' && first.test.type === 'binary' ? first.test : undefined;
    const isSimple = (node: Node): boolean =>
      ['literal', 'local', 'outer'].includes(node.type) ||
      (node.type === 'member' && isSimple(node.object) && isSimple(node.key));
    if (test === undefined || !isSimple(test.left) || !isSimple(test.right)) return false;
    return [test.left, test.right].every((operand) => {
      const value = this.evaluate(operand, scope);
      return (
        value.kind === 'constant' && typeof value.value === 'number' && Math.abs(value.value) <= MAX_UNROLLED_ITEMS
      );
    });
  }

  #block(label: Label, write: () => void): void {
    const target = { name: this.out.name('block'), isReached: false };
    const outerTarget = this.#labels.get(label);
    this.#labels.set(label, target);
    const endsOpen = this.out.inBlock(`${target.name}:`, write);
    if (outerTarget) this.#labels.set(label, outerTarget);
    if (!endsOpen && !target.isReached) throw JUMPED;
  }

  #leave(label: Label): never {
    const target = this.#labels.get(label) as { name: string; isReached: boolean };
    target.isReached = true;
    this.out.jump(`break ${target.name};`);
  }

  protected inEachBranch(
    { test, yes, no }: NodeOf<'conditional' | 'if'>,
    scope: Scope,
    write: (branch: Node, scope: Scope) => void,
  ): void {
    this.out.choose(
      this.test(test, scope),
      () => write(yes, scope.inner()),
      () => write(no, scope.inner()),
    );
  }

  protected choose(node: Node, test: string, yes: () => Value, no: () => Value): Value {
    if (test === 'true' || test === 'false') return test === 'true' ? yes() : no();
    const result = new ResultSlot(this.out, this.out.keyFor(node));
    this.out.choose(
      test,
      () => result.set(yes()),
      () => result.set(no()),
    );
    return result.get();
  }

  /** Where only its truth counts, `a && b` needs no storage that could hold both. */
  protected test(node: Node, scope: Scope): string {
    const out = this.out;
    if (node.type !== 'logical' || node.operator === '??') return truthOf(out, this.evaluate(node, scope));
    const left = this.test(node.left, scope);
    const right = (): Value => ({ kind: 'boolean', code: this.test(node.right, scope.inner()) });
    const [yes, no] = node.operator === '&&' ? [right, () => constant(false)] : [() => constant(true), right];
    return truthOf(out, this.choose(node, left, yes, no));
  }
}

export const flattened = (node: Node): Node[] => (node.type === 'sequence' ? node.items.flatMap(flattened) : [node]);

function containsReturn(node: Node): boolean {
  if (node.type === 'sequence') return node.items.some(containsReturn);
  if (node.type === 'if') return containsReturn(node.yes) || containsReturn(node.no);
  return node.type === 'return' || (node.type !== 'function' && 'body' in node && containsReturn(node.body));
}
