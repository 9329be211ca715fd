/**
 * The fields of a plain object that anything reads, each with what is read of it in turn. `undefined` stands for the
 * whole value. Under a projection:
 * - A reader may leave out the other fields of a plain object, and may give the rest in any order.
 * - A listed field that the object lacks may be there as `undefined`.
 * - Any value that is no plain object is given whole.
 */
export type Projection = ReadonlyMap<string, FieldProjection> | undefined;

/** What is read of each item of an array. Any value that is no array is given whole. */
export interface ListProjection {
  readonly items: FieldProjection;
}

export type FieldProjection = Projection | ListProjection;

export const isOfList = (projection: FieldProjection): projection is ListProjection =>
  projection !== undefined && 'items' in projection;

/**
 * A promise that a filter drops, with no other effect, each row whose top-level field `name` is a number, a BigInt or
 * a Date (by its time) below `least` or above `most`. A reader may leave out such rows. It says nothing about null or
 * any other value.
 */
export interface FieldRange {
  readonly name: string;
  readonly least: number;
  readonly most: number;
  /** The filter drops NaN too. Without this, a column of floats rules out nothing, as it may hide a NaN. */
  readonly dropsNaN?: boolean;
}
