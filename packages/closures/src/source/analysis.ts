/** Reads a function's source to learn what it takes from outside. */
import type { AnyNode, ExpressionStatement, FunctionExpression, Program } from 'acorn';
import { BoundedCache } from '#base/bounded-cache.js';
import { isOutOfDescriptors } from '#base/descriptors.js';
import { eslintScope } from '#base/lazy.js';
import type { Code } from '../format/serialized-closure.js';
import { Refusal } from '../format/trail.js';
import { type ClassSource, dissectClass } from './class-source.js';
import { type Comparison, comparisonOf, statementAround } from './contexts.js';
import { type Shape, shapeOf } from './shape.js';
import { childrenOf, type Edit, parse, type Span } from './syntax-tree.js';

/**
 * What may be a change inside a variable's value: `variable.path.method(…)`, or without a method `variable.path[…] =
 * …`.
 */
export interface Change {
  readonly path: readonly string[];
  readonly method: string | undefined;
}

/** One mention of an outer variable. */
export interface Use extends Span {
  readonly isWrite: boolean;
  readonly role: 'shorthand' | 'callee' | 'plain';
  /** Set if the mention is `variable.member`. */
  readonly member: (Span & { readonly name: string; readonly isWrite: boolean }) | undefined;
  readonly change: Change | undefined;
  readonly comparison: Comparison | undefined;
  /** The code around it that is run only for its effects. */
  readonly statement: Span | undefined;
}

export interface Analysis {
  readonly source: string;
  readonly form: Code['form'];
  readonly free: ReadonlyMap<string, readonly Use[]>;
  /** A named function's mentions of itself, which are of an outer variable if it is a declaration. */
  readonly self: { readonly name: string; readonly span: Span; readonly uses: readonly Use[] } | undefined;
  /** Something from the surroundings that no copy can have: `super`, `arguments`, a `#name`, `eval`. */
  readonly outside: string | undefined;
  readonly usesOuterThis: boolean;
  /** The mentions of each parameter. One with a default value or a pattern has none. */
  readonly parameters: readonly (readonly Use[])[];
  readonly shape: Shape;
  readonly mayConstruct: boolean;
  readonly isGenerator: boolean;
  readonly loopsOrWaits: boolean;
  readonly importMeta: readonly Span[];
  readonly importCalls: readonly Span[];
  readonly edits: readonly Edit[];
  readonly asClass: ClassSource | undefined;
  /** The first character code from which `spareName` finds names that neither the source nor `edits` use. */
  readonly spareFrom: number;
}

/** Canadian syllabics: hundreds of letters, each one character long, so a name fits wherever any expression stood. */
const FIRST_SPARE = 0x1401;

export function spareNames(source: string, from: number): { next(): string; readonly position: number } {
  let position = from;
  return {
    next() {
      while (source.includes(String.fromCharCode(position))) position++;
      return String.fromCharCode(position++);
    },
    get position() {
      return position;
    },
  };
}

const analyses = new BoundedCache<string, Analysis>(4096);

export function analyze(source: string): Analysis {
  return analyses.get(source, () => analyzeAfresh(source));
}

/** `root` is the function. Its positions are those in `text`, where the source starts at `shift`. */
export function parseFunction(source: string): { program: Program; root: AnyNode; text: string; shift: number } {
  let problem: unknown;
  // The wrapper gives `arguments` and `new.target` somewhere to belong. A method parses only inside an object.
  for (const [before, after] of [
    ['(function(){(', ')})'],
    ['(function(){({', '})})'],
  ]) {
    try {
      const text = before + source + after;
      const program = parse(text);
      const wrapper = (program.body[0] as ExpressionStatement).expression as FunctionExpression;
      const { expression } = wrapper.body.body[0] as ExpressionStatement;
      const root = expression.type === 'ObjectExpression' ? expression.properties[0] : expression;
      return { program, root, text, shift: before.length };
    } catch (error) {
      if (isOutOfDescriptors(error)) throw error;
      problem ??= error;
    }
  }
  const what = source.startsWith('#') ? 'is a #private method' : `cannot be parsed (${(problem as Error).message})`;
  throw new Refusal(what, { isClause: true, advice: 'Export it from a module, and use fromModule(url, name).' });
}

function analyzeAfresh(source: string): Analysis {
  const { program, root, text, shift } = parseFunction(source);
  const names = spareNames(source, FIRST_SPARE);
  const edits: Edit[] = [];
  const asClass = root.type === 'ClassExpression' ? dissectClass(root, text, names.next, edits) : undefined;
  if (root.type === 'Property' && root.computed) edits.push({ start: root.key.start, end: root.key.end, text: '0' });
  const isKept = (node: Span): boolean => !edits.some((edit) => edit.start <= node.start && node.end <= edit.end);
  const place = ({ start, end }: Span): Span => ({ start: start - shift, end: end - shift });

  const found = survey(root, isKept);
  const manager = eslintScope().analyze(program as never, {
    ecmaVersion: 2022,
    ignoreEval: true,
    fallback: 'iteration',
  });
  const wrapper = manager.scopes[1];
  const fn = root.type === 'Property' ? root.value : root;
  const params = 'params' in fn ? fn.params : [];
  const variables = params.length > 0 ? manager.acquire(fn as never, true)?.set : undefined;
  const unchanged = [...(variables?.values() ?? [])].filter(
    ({ defs, references }) => defs[0]?.type === 'Parameter' && !references.some((each) => each.isWrite()),
  );
  const given = new Set(unchanged.flatMap(({ references }) => references.map(({ identifier }) => identifier)));
  const usesOf = (references: typeof wrapper.through): [string, Use][] =>
    references.flatMap((reference) => {
      const node = reference.identifier as unknown as AnyNode;
      return isKept(node)
        ? [[reference.identifier.name, describeUse(node, reference.isWrite(), found.parents, place, given)]]
        : [];
    });

  const free = new Map<string, Use[]>();
  for (const [name, use] of usesOf(wrapper.through)) {
    const uses = free.get(name) ?? [];
    // A target with a default value, as in `[x = 1] = pair`, is reported twice.
    if (uses.at(-1)?.start !== use.start) uses.push(use);
    free.set(name, uses);
  }
  let { outside } = found;
  if (wrapper.set.get('arguments')?.references.length) outside ??= 'arguments';
  if (free.get('eval')?.some((use) => use.role === 'callee')) outside ??= 'eval';

  const id = root.type === 'FunctionExpression' ? root.id : undefined;
  const selfUses = id ? usesOf(manager.scopes[2].variables[0].references).map(([, use]) => use) : [];
  const isGenerator = fn.type === 'FunctionExpression' && fn.generator;
  const parameters = params.map((param) => {
    const references = param.type === 'Identifier' ? variables?.get(param.name)?.references : undefined;
    return usesOf(references ?? []).map(([, use]) => use);
  });
  return {
    source,
    form: asClass ? 'class' : root.type === 'Property' ? 'method' : 'function',
    free,
    self: id && selfUses.length > 0 ? { name: id.name, span: place(id), uses: selfUses } : undefined,
    outside,
    usesOuterThis: found.usesOuterThis,
    parameters,
    shape: shapeOf(fn),
    mayConstruct:
      asClass !== undefined || (root.type === 'FunctionExpression' && !root.async && !isGenerator && found.usesThis),
    isGenerator,
    loopsOrWaits: [...found.parents.keys()].some(({ type }) => /^For|While|Await/.test(type)),
    importMeta: found.importMeta.map(place),
    importCalls: found.importCalls.map(place),
    edits: edits.map((edit) => ({ ...place(edit), text: edit.text })),
    asClass,
    spareFrom: names.position,
  };
}

interface Survey {
  readonly parents: Map<AnyNode, AnyNode>;
  readonly importMeta: Span[];
  readonly importCalls: Span[];
  outside: string | undefined;
  usesThis: boolean;
  usesOuterThis: boolean;
}

function survey(root: AnyNode, isKept: (node: Span) => boolean): Survey {
  const found: Survey = {
    parents: new Map(),
    importMeta: [],
    importCalls: [],
    outside: undefined,
    usesThis: false,
    usesOuterThis: false,
  };
  const declared = new Set<string>();
  const mentioned = new Set<string>();
  const pending = [{ node: root, hasThis: false, hasSuper: false }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { node, hasThis, hasSuper } = item;
    const isMember = node.type === 'PropertyDefinition' || node.type === 'MethodDefinition';
    if (isMember && node.key.type === 'PrivateIdentifier') declared.add(node.key.name);
    if (!isKept(node)) continue;
    if (node.type === 'ThisExpression') {
      found.usesThis = true;
      if (!hasThis) found.usesOuterThis = true;
    } else if (node.type === 'Super' && !hasSuper) found.outside ??= 'super';
    else if (node.type === 'PrivateIdentifier') mentioned.add(node.name);
    else if (node.type === 'ImportExpression')
      found.importCalls.push({ start: node.start, end: node.start + 'import'.length });
    else if (node.type === 'MetaProperty') {
      if (node.meta.name === 'import') found.importMeta.push(node);
      else if (!hasThis) found.outside ??= 'new.target';
    }
    const isFunction = node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration';
    const isMethod = node.type === 'Property' && node !== root && (node.method || node.kind !== 'init');
    for (const child of childrenOf(node)) {
      found.parents.set(child, node);
      const hasHome = node.type === 'StaticBlock' || ((isMember || isMethod) && child === node.value);
      pending.push({ node: child, hasThis: hasThis || isFunction || hasHome, hasSuper: hasSuper || hasHome });
    }
  }
  for (const name of mentioned) if (!declared.has(name)) found.outside ??= `#${name}`;
  return found;
}

function describeUse(
  node: AnyNode,
  isWrite: boolean,
  parents: Survey['parents'],
  place: (span: Span) => Span,
  parameters: ReadonlySet<unknown>,
): Use {
  const parent = parents.get(node);
  const holder = parent?.type === 'AssignmentPattern' && parent.left === node ? parents.get(parent) : parent;
  let role: Use['role'] = 'plain';
  if (holder?.type === 'Property' && holder.shorthand) role = 'shorthand';
  else if (parent?.type === 'CallExpression' && parent.callee === node) role = 'callee';
  else if (parent?.type === 'TaggedTemplateExpression' && parent.tag === node) role = 'callee';

  let member: Use['member'];
  if (parent?.type === 'MemberExpression' && parent.object === node) {
    const { property, computed } = parent;
    const name =
      !computed && property.type === 'Identifier'
        ? property.name
        : property.type === 'Literal'
          ? property.value
          : undefined;
    if (typeof name === 'string') member = { ...place(parent), name, isWrite: isTarget(parent, parents) };
  }
  const statement = statementAround(node, parents);
  return {
    ...place(node),
    isWrite,
    role,
    member,
    change: changeThrough(node, parents),
    comparison: comparisonOf(node, parents, parameters),
    statement: statement && place(statement),
  };
}

function changeThrough(variable: AnyNode, parents: Survey['parents']): Change | undefined {
  const path: string[] = [];
  for (let node = variable; ; ) {
    const member = parents.get(node);
    if (member?.type !== 'MemberExpression' || member.object !== node) return undefined;
    if (isTarget(member, parents)) return { path, method: undefined };
    if (member.computed || member.property.type !== 'Identifier')
      return isPushedTo(member, parents) ? { path, method: undefined } : undefined;
    const call = parents.get(member);
    if (call?.type === 'CallExpression' && call.callee === member) {
      const method = member.property.name;
      return method !== 'get' || isPushedTo(call, parents) ? { path, method } : undefined;
    }
    path.push(member.property.name);
    node = member;
  }
}

/** As `groups[key]` is in `groups[key].push(row)`. */
function isPushedTo(node: AnyNode, parents: Survey['parents']): boolean {
  const member = parents.get(node);
  if (member?.type !== 'MemberExpression' || member.object !== node || member.computed) return false;
  return member.property.type === 'Identifier' && member.property.name === 'push';
}

function isTarget(node: AnyNode, parents: Survey['parents']): boolean {
  const parent = parents.get(node);
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'Property':
      return parent.value === node && parents.get(parent)?.type === 'ObjectPattern';
    default:
      return parent?.type === 'UpdateExpression' || parent?.type === 'ArrayPattern' || parent?.type === 'RestElement';
  }
}
