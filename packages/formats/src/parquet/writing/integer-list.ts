/** Integers that grow at their end. */
export class IntegerList {
  items = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  pushCopies(item: number, count: number): void {
    this.reserve(count);
    this.items.fill(item, this.length, (this.length += count));
  }

  /** Makes room for `count` more, which may replace `items`. */
  reserve(count: number): void {
    const { items, length } = this;
    if (length + count <= items.length) return;
    this.items = new Int32Array(Math.max(length + count, items.length * 2));
    this.items.set(items.subarray(0, length));
  }
}
