import { RowState } from '#columns/batches/views.js';
import type { Vector } from '../../tables/vector.js';
import { IntegerList } from './integer-list.js';
import { PlainValues } from './plain-values.js';
import type { Kind, Place } from './schema.js';

/** The levels of a column. One that is in no list or map has no repetition levels. */
export interface Levels {
  readonly definitions: IntegerList;
  readonly repetitions: IntegerList;
}

/** What one column of the file holds of the row group that is being filled. */
export class Leaf implements Levels {
  readonly place: Place;
  readonly values: PlainValues;
  readonly repetitions = new IntegerList();
  /** While each row has one value, no levels are kept. */
  isDense: boolean;
  readonly #definitions = new IntegerList();

  constructor(place: Place, kind: Kind) {
    this.place = place;
    this.values = new PlainValues(kind);
    this.isDense = place.repetition === 0;
  }

  get levelCount(): number {
    return this.isDense ? this.values.count : this.#definitions.length;
  }

  /** From here on, the levels are kept. */
  get definitions(): IntegerList {
    if (this.isDense) this.#definitions.pushCopies(this.place.definition, this.values.count);
    this.isDense = false;
    return this.#definitions;
  }

  /** A dense column needs this only for its nulls. */
  addLevels(definition: number, repetition: number): void {
    this.definitions.push(definition);
    if (this.place.repetition > 0) this.repetitions.push(repetition);
  }

  /** Adds a null for each time that `holder` has occurred, as told by the levels of another column within it. */
  addNullsLike({ definitions, repetitions }: Levels, holder: Place): void {
    for (let i = 0; i < definitions.length; i++) {
      const repetition = repetitions.length === 0 ? 0 : repetitions.items[i];
      if (repetition <= holder.repetition)
        this.addLevels(Math.min(definitions.items[i], holder.definition), repetition);
    }
  }

  /** The column must be in no list or map, and what holds it must not be null in these rows. */
  addVector(vector: Vector): void {
    const { states, rowCount, valueCount } = vector;
    if (valueCount < rowCount || !this.isDense) {
      const { definitions } = this;
      const { definition } = this.place;
      for (let i = 0; i < rowCount; i++) definitions.push(states[i] === RowState.value ? definition : definition - 1);
    }
    this.values.addVector(vector);
  }

  clear(): void {
    this.values.clear();
    this.#definitions.length = this.repetitions.length = 0;
    this.isDense = this.place.repetition === 0;
  }
}
