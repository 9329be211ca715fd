import { type JobStartEvent, type StageInfo, worksOnBlocks } from './events.js';

type Named = Pick<StageInfo, 'kind' | 'rddId'>;

/** The stages that a pass of a job is expected to run. It is called only if a bar is drawn. */
export type Forecast = () => readonly Named[];

const keyOf = ({ kind, rddId }: Named): string =>
  `${kind === 'checkpoint' ? 'cache' : kind === 'count' ? 'result' : kind} ${rddId}`;

/** Numbers the stages of one running job in the order in which they start, for "stage 2 of 3". */
export class StageCounter {
  readonly #action: string;
  readonly #numbers = new Map<number, number>();
  readonly #started = new Set<string>();
  #expected: Forecast | readonly string[] = [];

  constructor({ operation }: JobStartEvent) {
    this.#action = operation;
  }

  /** An action that makes several passes calls it before each, so its total grows. */
  expect(forecast: Forecast): void {
    this.#expected = forecast;
  }

  /** Work that no plan shows, such as a sort's ranges or the repair of a lost block, shares the latest number. */
  started(stage: StageInfo): void {
    const { kind, operation, stageId } = stage;
    const isAside = worksOnBlocks(kind) || (kind === 'count' && operation !== this.#action);
    if (!isAside) this.#started.add(keyOf(stage));
    this.#numbers.set(stageId, Math.max(1, this.#started.size));
  }

  positionOf(stageId: number): { readonly number: number; readonly total: number } {
    if (typeof this.#expected === 'function') this.#expected = this.#expected().map(keyOf);
    const toCome = this.#expected.filter((key) => !this.#started.has(key)).length;
    return { number: this.#numbers.get(stageId) ?? 1, total: Math.max(1, this.#started.size + toCome) };
  }
}
