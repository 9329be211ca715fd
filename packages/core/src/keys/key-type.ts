/** A key's type as a message names it. A missing key, or one with a missing part, has none. */
export function keyTypeOf(key: unknown, depth = 0): string | undefined {
  if (key === null || key === undefined) return undefined;
  if (typeof key !== 'object') return typeof key === 'bigint' ? 'BigInt' : typeof key;
  if (key instanceof Date) return 'Date';
  if (!Array.isArray(key)) return 'object';
  if (depth > 0) return 'array';
  const parts = key.map((part) => keyTypeOf(part, 1));
  return parts.includes(undefined) ? undefined : `[${[...new Set(parts)].join(', ')}]`;
}
