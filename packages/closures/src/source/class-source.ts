/**
 * Evaluating a class runs code: its `extends` clause, computed keys, static fields and static blocks. All of that has
 * run once already, so it is cut from the source, and what it produced is copied from the live class.
 */

import type { AnyNode, ClassExpression } from 'acorn';
import { Refusal } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import type { Edit } from './syntax-tree.js';

export interface Method {
  readonly isStatic: boolean;
  readonly slot: 'value' | 'get' | 'set';
  readonly text: string;
  /** Undefined if computed. */
  readonly key: string | undefined;
}

/** A value that the class's factory is given, in place of an expression that was cut. */
export type ClassInput = { readonly name: string } & (
  | { readonly kind: 'base' }
  | { readonly kind: 'method key'; readonly method: Method }
  | { readonly kind: 'field key'; readonly path: readonly string[] }
);

export interface ClassSource {
  readonly inputs: readonly ClassInput[];
  readonly methods: readonly Method[];
  readonly staticPrivates: readonly string[];
  /** A `#name` that every instance has. */
  readonly instancePrivate: string | undefined;
}

/** Positions are those of `text`, in which the class was parsed. */
export function dissectClass(node: ClassExpression, text: string, newName: () => string, edits: Edit[]): ClassSource {
  const inputs: ClassInput[] = [];
  const methods: Method[] = [];
  const staticPrivates: string[] = [];
  let instancePrivate: string | undefined;
  const cut = ({ start, end }: AnyNode, replacement: string): string => {
    edits.push({ start, end, text: replacement });
    return replacement;
  };

  if (node.superClass) inputs.push({ kind: 'base', name: cut(node.superClass, newName()) });
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') {
      cut(member, ';');
    } else if (member.key.type === 'PrivateIdentifier') {
      const name = `#${member.key.name}`;
      if (!member.static) instancePrivate ??= name;
      else if (member.type === 'PropertyDefinition') {
        staticPrivates.push(name);
        cut(member, `static ${name};`);
      }
    } else if (member.type === 'PropertyDefinition') {
      if (member.static) cut(member, ';');
      else if (member.computed && member.key.type !== 'Literal') {
        inputs.push({ kind: 'field key', path: pathOf(member.key, text), name: cut(member.key, newName()) });
      }
    } else if (member.kind !== 'constructor') {
      const { key } = member;
      const method: Method = {
        isStatic: member.static,
        slot: member.kind === 'method' ? 'value' : member.kind,
        text: text.slice(member.start, member.end),
        key: member.computed ? undefined : key.type === 'Identifier' ? key.name : String(Reflect.get(key, 'value')),
      };
      methods.push(method);
      if (member.computed) inputs.push({ kind: 'method key', method, name: cut(key, newName()) });
    }
  }
  return { inputs, methods, staticPrivates, instancePrivate };
}

function pathOf(node: AnyNode, text: string): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier') {
    return [...pathOf(node.object, text), node.property.name];
  }
  throw unknownFieldKey(text.slice(node.start, node.end));
}

export function unknownFieldKey(expression: string): Refusal {
  const advice = 'Assign that field in the constructor.';
  return new Refusal(`has a field with the computed name [${expression}], whose value cannot be read`, {
    advice,
    isClause: true,
  });
}

/** Finds a method of the source on the live class, unless it has since been replaced or deleted. */
export function findMethod(live: Callable, method: Method): { key: string | symbol; fn: Callable } | undefined {
  const owner = (method.isStatic ? live : live.prototype) as object;
  for (const key of method.key === undefined ? Reflect.ownKeys(owner) : [method.key]) {
    const fn: unknown = Object.getOwnPropertyDescriptor(owner, key)?.[method.slot];
    if (typeof fn === 'function' && method.text.endsWith(Function.prototype.toString.call(fn))) return { key, fn };
  }
  return undefined;
}
