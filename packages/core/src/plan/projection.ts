/**
 * The fields of a plain object that anything reads, each with what is read of it in turn. `undefined` stands for the
 * whole value. Under a projection:
 * - A reader may leave out the other fields of a plain object, and may give the rest in any order.
 * - A listed field that the object lacks may be there as `undefined`.
 * - Any value that is no plain object is given whole.
 */
export type Projection = ReadonlyMap<string, Projection> | undefined;
