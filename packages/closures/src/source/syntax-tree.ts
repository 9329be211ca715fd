import type { AnyNode, Program } from 'acorn';
import { acorn } from '#base/lazy.js';

/** Parses leniently: the text has already been accepted by V8, in surroundings that are missing here. */
export function parse(text: string, isModule = false): Program {
  return acorn().parse(text, {
    ecmaVersion: 'latest',
    sourceType: isModule ? 'module' : 'script',
    ranges: true,
    allowImportExportEverywhere: true,
    allowReturnOutsideFunction: true,
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
  });
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const field of Object.values(node) as unknown[]) {
    if (Array.isArray(field)) {
      for (const element of field) if (isNode(element)) children.push(element);
    } else if (isNode(field)) children.push(field);
  }
  return children;
}

function isNode(value: unknown): value is AnyNode {
  return typeof value === 'object' && value !== null && typeof (value as AnyNode).type === 'string';
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

/** Applies edits that do not overlap. What an edit leaves over is filled with blanks, so later code keeps its place. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let result = '';
  let position = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    const blanks = source.slice(start, end).replace(/[^\n\r\u2028\u2029]/g, ' ');
    result += source.slice(position, start) + text + blanks.replace(new RegExp(`^ {0,${text.length}}`), '');
    position = end;
  }
  return result + source.slice(position);
}
