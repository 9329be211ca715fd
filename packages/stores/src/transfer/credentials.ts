// Revives the function that the user gave as `credentials`.
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { prepare } from '#closures/unpacking/prepare.js';
import { unpack } from '#closures/unpacking/unpack.js';
import { declareSharedExports } from '#core/execution/shared-exports.js';

type Provider = (options: unknown) => Promise<unknown>;

export function providerFrom(serialized: SerializedClosure): Provider {
  let provider: Provider | undefined;
  return async (options) => {
    try {
      declareSharedExports();
      await prepare(serialized);
      const classRegistry = new ClassRegistry();
      provider ??= unpack(serialized, classRegistry, classRegistry.resolveHandle) as Provider;
      return await provider(options);
    } catch (error) {
      throw Object.assign(new Error(String(Object(error).message ?? error)), { name: 'CredentialsProviderError' });
    }
  };
}
