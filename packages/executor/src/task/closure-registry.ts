import { KindlingError } from '#base/errors.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import { lostSettings, noteDefaults } from '#closures/modules/settings.js';
import { prepare } from '#closures/unpacking/prepare.js';
import type { Request } from '../protocol/messages.js';

/** A thread's registered functions and values. Each arrives and is compiled once; the driver says when it may go. */
export class ClosureRegistry {
  /** Decoded, by serialized closure ID. */
  readonly broadcasts = new Map<string, unknown>();
  /** Unpacked, by serialized closure ID. A loop that has inlined one stays valid from task to task. */
  readonly statelessFunctions = new Map<string, unknown>();
  readonly #closures = new Map<string, SerializedClosure>();
  readonly #unprepared = new Set<string>();
  readonly #unchecked = new Set<string>();

  update({ register, forget }: Request): void {
    const holders = [this.#closures, this.broadcasts, this.statelessFunctions, this.#unprepared, this.#unchecked];
    for (const id of forget) for (const holder of holders) holder.delete(id);
    for (const serialized of register) {
      this.#closures.set(serialized.id, serialized);
      this.#unprepared.add(serialized.id);
    }
  }

  /** Loads what the given serialized closures import. One that fails is tried again only by a task that needs it. */
  async prepare(ids: readonly string[], checksSettings: boolean): Promise<void> {
    for (const id of ids) {
      if (!this.#unprepared.has(id)) continue;
      const serialized = this.get(id);
      await prepare(serialized);
      if (checksSettings && serialized.settings) {
        await noteDefaults(serialized.settings);
        this.#unchecked.add(id);
      }
      this.#unprepared.delete(id);
    }
  }

  /** The driver's settings that this thread lacks, once for each serialized closure. Call it after they have run. */
  lostSettings(ids: readonly string[]): string[] {
    return ids.flatMap((id) => (this.#unchecked.delete(id) ? lostSettings(this.get(id).settings ?? []) : []));
  }

  get(id: string): SerializedClosure {
    const serialized = this.#closures.get(id);
    if (serialized !== undefined) return serialized;
    // The driver sends all else that a task can name.
    throw new KindlingError(
      'BROADCAST_DESTROYED',
      "A row's class uses a broadcast after its destroy(). Destroy it later.",
    );
  }
}
