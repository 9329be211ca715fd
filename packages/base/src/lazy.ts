/** Modules that most threads never need, and start sooner without. */
import { createRequire } from 'node:module';
import { requireCached } from './code-cache.js';
import { ensureDescriptor } from './descriptors.js';
import { hostModule } from './sandbox.js';

export const load: NodeJS.Require = createRequire(import.meta.url);

const forPackages =
  (loader: (name: string) => unknown) =>
  (name: string): unknown => {
    ensureDescriptor(name);
    return loader(name);
  };

export const loadPackage = forPackages(load);

/** For a package that must not see a test's fake timers. */
export const loadOutsideSandbox = forPackages((name) => hostModule().createRequire(import.meta.url)(name));

/** For a package that is one large CommonJS file. */
export const loadCached = forPackages((name) => requireCached(load.resolve(name)));

function lazily<T>(name: string, loader: (name: string) => unknown = load): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= loader(name) as T);
}

export const acorn = lazily<typeof import('acorn')>('acorn', loadCached);
export const eslintScope = lazily<typeof import('eslint-scope')>('eslint-scope', loadCached);
// This build is one file with no native add-on, and loads in half the time.
export const msgpackr = lazily<typeof import('msgpackr')>('msgpackr/index-no-eval', loadCached);
export const inspector = lazily<typeof import('node:inspector')>('node:inspector');
export const net = lazily<typeof import('node:net')>('node:net');
export const v8 = lazily<typeof import('node:v8')>('node:v8');
export const zlib = lazily<typeof import('node:zlib')>('node:zlib');
export const crypto = lazily<typeof import('node:crypto')>('node:crypto');

export function hashOf(content: string | Uint8Array): string {
  return crypto().hash('sha256', content, 'base64url').slice(0, 20);
}

export function uniqueId(): string {
  return crypto().randomUUID();
}

export function crc32(bytes: NodeJS.ArrayBufferView): number {
  return zlib().crc32(bytes);
}
