/** Holds a variable that several revived functions share. */
export class Cell {
  v: unknown;

  constructor(value: unknown) {
    this.v = value;
  }

  /** For calls: `cell.v()` would pass the cell as `this`, and `(0, cell.v)()` could continue the line before it. */
  read(): unknown {
    return this.v;
  }
}
