import { RowState } from '../batches/views.js';
import { type ByteWriter, grown } from './bytes.js';
import { Encoding, type Lane } from './lane.js';
import { counting, picked } from './numbers.js';
import { rowsBetween } from './selection.js';

/** For a column with several lanes: which lane each row went to, and where in it. */
export class Mix {
  readonly #lanes: readonly Lane[];
  #laneOf: Uint8Array;
  #slotOf: Int32Array;

  /** The `rows` that there are so far are all in the first lane. The column may add to `lanes`. */
  constructor(lanes: readonly Lane[], rows: number) {
    this.#lanes = lanes;
    this.#laneOf = new Uint8Array(rows + 8);
    this.#slotOf = counting(rows + 8);
  }

  /** Notes that `row` is the last value of `lane`. */
  note(row: number, lane: Lane): void {
    if (row === this.#laneOf.length) this.#grow(row);
    this.#laneOf[row] = this.#lanes.indexOf(lane);
    this.#slotOf[row] = lane.length - 1;
  }

  /** The same for a stretch of rows. */
  noteAll(from: number, to: number, lane: Lane): void {
    if (to > this.#laneOf.length) this.#grow(to);
    this.#laneOf.fill(this.#lanes.indexOf(lane), from, to);
    this.#slotOf.set(rowsBetween(lane.length - (to - from), lane.length), from);
  }

  #grow(rows: number): void {
    this.#laneOf = grown(this.#laneOf, 2 * rows);
    this.#slotOf = grown(this.#slotOf, 2 * rows);
  }

  /** Restores the order of `rows`, which were noted from `first` on: `values` that have a value, and then the others. */
  interleave(first: number, values: number, states: Uint8Array, rows: Int32Array): void {
    const [laneOf, slotOf] = [this.#laneOf, this.#slotOf];
    const lanes = laneOf.slice(first, first + rows.length);
    const slots = slotOf.slice(first, first + rows.length);
    for (let i = 0, nextValue = 0, nextMissing = values; i < rows.length; i++) {
      const noted = states[rows[i]] === RowState.value ? nextValue++ : nextMissing++;
      laneOf[first + i] = lanes[noted];
      slotOf[first + i] = slots[noted];
    }
  }

  /** Takes the rows from `from` up to `to`, which are the last, out of their lanes. */
  takeBack(from: number, to: number): void {
    for (let row = to - 1; row >= from; row--) this.#lanes[this.#laneOf[row]].truncate(this.#slotOf[row]);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    const [laneOf, slotOf] = [this.#laneOf, this.#slotOf];
    const counts = new Int32Array(this.#lanes.length);
    for (let i = 0; i < rows.length; i++) counts[laneOf[rows[i]]]++;
    if (counts.includes(rows.length)) {
      this.#lanes[counts.indexOf(rows.length)].write(out, picked(slotOf, rows) as Int32Array);
      return;
    }
    const slots = Array.from(counts, (count) => new Int32Array(count));
    out.word(Encoding.mixed);
    const lanesAt = out.reserve(rows.length, 1);
    const slotsAt = out.reserve(rows.length, 4);
    const { bytes, words } = out;
    counts.fill(0);
    for (let i = 0; i < rows.length; i++) {
      const lane = laneOf[rows[i]];
      bytes[lanesAt + i] = lane;
      words[slotsAt + i] = counts[lane];
      slots[lane][counts[lane]++] = slotOf[rows[i]];
    }
    out.word(slots.length);
    slots.forEach((chosen, lane) => {
      out.word(chosen.length);
      if (chosen.length > 0) this.#lanes[lane].write(out, chosen);
    });
  }
}
