/** Modules that only packing needs. Most threads never pack, and start sooner without them. */
import { createRequire } from 'node:module';

export const load: NodeJS.Require = createRequire(import.meta.url);

function lazily<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= load(name) as T);
}

export const acorn = lazily<typeof import('acorn')>('acorn');
export const eslintScope = lazily<typeof import('eslint-scope')>('eslint-scope');
export const inspector = lazily<typeof import('node:inspector')>('node:inspector');
export const v8 = lazily<typeof import('node:v8')>('node:v8');
const crypto = lazily<typeof import('node:crypto')>('node:crypto');

export function hashOf(content: string | Uint8Array): string {
  return crypto().hash('sha256', content, 'base64url').slice(0, 20);
}

export function uniqueId(): string {
  return crypto().randomUUID();
}
