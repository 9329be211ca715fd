// Checks that reading and saving have in common.
import { badArgument } from '#base/arguments.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function delimiterOf(operation: string, value: unknown): string {
  if (typeof value === 'string' && /^[^"\\\r\n \x80-\uffff]$/.test(value)) return value;
  throw badArgument(operation, 'delimiter', value, "one ASCII character such as ';', but no space, quote or backslash");
}

export function strings(operation: string, name: string, value: unknown): string[] {
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return [...value];
  throw badArgument(operation, name, value, 'an array of strings');
}

export function columnNames(operation: string, name: string, value: unknown): string[] {
  const names = strings(operation, name, value);
  if (names.length > 0 && new Set(names).size === names.length) return names;
  throw badArgument(operation, name, value, 'at least one name, and each only once');
}
