const SAMPLES_PER_COLLECTION = 4;
const MAX_DEPTH = 4;

/**
 * Roughly the bytes that a value holds, from a few samples of each collection in it. It depends on the value alone,
 * so decisions made from it repeat.
 */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 24 + value.length;
  if (typeof value === 'bigint') return 32;
  if (typeof value !== 'object' || value === null) return 8;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 200 + value.byteLength;
  if (depth === MAX_DEPTH) return 64;
  if (value instanceof Map || value instanceof Set) {
    const first: unknown[] = [];
    for (const item of value) if (first.push(item) === SAMPLES_PER_COLLECTION) break;
    return 200 + value.size * (24 + meanSize(first, depth));
  }
  if (Array.isArray(value)) return 48 + value.length * meanSize(value, depth);
  const fields = Object.values(value);
  // A few fields are each their own kind of thing; many are a dictionary.
  if (fields.length > 32) return 48 + fields.length * (48 + meanSize(fields, depth));
  return fields.reduce((sum: number, field) => sum + sizeOf(field, depth + 1), 32);
}

function meanSize(items: readonly unknown[], depth: number): number {
  const samples = Math.min(items.length, SAMPLES_PER_COLLECTION);
  let sum = 0;
  for (let i = 0; i < samples; i++) sum += sizeOf(items[Math.floor((i * items.length) / samples)], depth + 1);
  return samples === 0 ? 0 : sum / samples;
}
