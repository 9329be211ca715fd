import { storeOf } from '#stores/catalog/stores.js';
import type { Sink, StagedFile, Staging } from '#stores/common/store.js';
import type { TaskAttempt } from './task-attempt.js';

/** The files that an attempt writes. They are named after its owner, and abandoned unless all of them arrive. */
export class SinkSet {
  readonly #owner: number;
  readonly #staging: Staging;
  #sinks: Sink[] = [];

  constructor(attempt: TaskAttempt, staging: Staging) {
    this.#owner = attempt.owner;
    this.#staging = staging;
    attempt.defer(() => Promise.all(this.#sinks.map((sink) => sink.abandon())));
  }

  /** `place` is the file's final path within the output, if that is known. */
  create(place: string | undefined): Sink {
    const sink = storeOf(this.#staging.path).create(this.#staging, `${this.#owner}-${this.#sinks.length}`, place);
    this.#sinks.push(sink);
    return sink;
  }

  /** Call it last, when all are closed. They come in the order in which they were made. */
  async staged(): Promise<StagedFile[]> {
    const files = await Promise.all(this.#sinks.map((sink) => sink.staged()));
    this.#sinks = [];
    return files;
  }
}
