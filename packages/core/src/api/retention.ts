import { join } from 'node:path';
import { badArgument, oneOf } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import { uniqueId } from '#base/lazy.js';
import { schemeOf } from '#base/urls.js';
import type { Plan } from '../plan/plan.js';
import type { Session } from './session.js';
import type { StorageLevel } from './types.js';

const LEVELS: readonly StorageLevel[] = [
  'MEMORY_ONLY',
  'MEMORY_ONLY_SER',
  'MEMORY_AND_DISK',
  'MEMORY_AND_DISK_SER',
  'DISK_ONLY',
];

/** What the user has asked to have kept of one RDD. */
export class Retention {
  level: StorageLevel | undefined;
  /** A checkpoint's folder. */
  folder: string | undefined;
  #cutsLineage = false;
  readonly #session: Session;
  readonly #plan: Plan;

  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#plan = plan;
  }

  persist(level: unknown): void {
    const wanted = oneOf('persist', 'its level', level, LEVELS);
    if (this.level !== undefined && this.level !== wanted) {
      throw badArgument('persist', 'its level', level, `'${this.level}', which the RDD has, or call unpersist() first`);
    }
    this.level = wanted;
    this.#apply();
  }

  unpersist(): void {
    this.level = undefined;
    this.#apply();
  }

  checkpoint(): void {
    const dir = this.#session.checkpointDir;
    if (dir === undefined) {
      throw new KindlingError(
        'BAD_ARGUMENT',
        'checkpoint() has no folder to write to. Call sc.setCheckpointDir(dir) first, or use localCheckpoint().',
      );
    }
    const name = `rdd-${this.#plan.id}-${uniqueId()}`;
    this.folder ??= schemeOf(dir) ? dir.replace(/\/?$/, `/${name}`) : join(dir, name);
    this.localCheckpoint();
  }

  localCheckpoint(): void {
    this.#cutsLineage = true;
    this.#apply();
  }

  #apply(): void {
    const persistence = { onDisk: this.level === 'DISK_ONLY', cutsLineage: this.#cutsLineage, folder: this.folder };
    this.#session.keep(this.#plan, this.level !== undefined || this.#cutsLineage ? persistence : undefined);
  }
}
