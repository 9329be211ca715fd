// Checks JSON's values in bytes, and notes those that are wanted. Each function gives the position after its value, or
// `FAILED` for what is invalid or merely unusual. So a failure says nothing, and a success says that JSON.parse agrees.
import { type Field, Kind } from './field.js';
import { findMember, hasPrefixAt, members, ROOT, resetMembers, UNKNOWN, UNWANTED } from './members.js';
import {
  FAILED,
  NOT_SMALL,
  numberEnd,
  plainTextEnd,
  scanned,
  simpleDouble,
  spacesEnd,
  stringEnd,
  wordEnd,
} from './tokens.js';

const { bytes, smallInteger } = scanned;
const { table, valueStart, Word } = members;
const text = Buffer.from(bytes.buffer);

/** Far below the limit on nesting, which is left to the line's parser. */
const MAX_DEPTH = 64;

/** What a scan fills, and by which rules. */
export interface Target {
  /** The first is that of the line itself. */
  readonly fields: readonly Field[];
  /** Whether a line may have keys besides the wanted ones. */
  readonly allowsUnwanted: boolean;
  /** Whether an integer beyond 2^53 is simply the nearest double. */
  readonly roundsIntegers: boolean;
}

let target: Target = { fields: [], allowsUnwanted: true, roundsIntegers: true };
let { fields } = target;

/** Readers that are open at once take turns, and each learns its members again. */
export function scanInto(next: Target): void {
  if (next === target) return;
  target = next;
  fields = next.fields;
  resetMembers(fields, next.allowsUnwanted);
}

/** Passes a line's object and the spaces around it. All fields of the row must be missing so far. */
export function recordEnd(from: number, row: number): number {
  const start = spacesEnd(from);
  const end = bytes[start] === 0x7b ? objectEnd(start, ROOT, row, 0) : FAILED;
  return end === FAILED ? FAILED : spacesEnd(end);
}

function objectEnd(start: number, parent: number, row: number, depth: number): number {
  let at = start;
  let previous = parent;
  let link = parent + Word.firstChild;
  for (;;) {
    let member = table[link];
    if (hasPrefixAt(member, at)) {
      at = (at + table[member + Word.length]) | 0;
    } else {
      const next = spacesEnd(at === start ? at + 1 : at);
      if (bytes[next] === 0x7d) return next + 1;
      if (at !== start && bytes[next] !== 0x2c) return FAILED;
      member = findMember(parent, at === start ? at : next);
      if (member === FAILED) return FAILED;
      if (previous !== UNKNOWN) table[link] = member;
      at = valueStart[0];
    }
    const field = table[member + Word.field];
    if (field !== UNWANTED) at = wantedEnd(at, member, fields[field], row, depth);
    else if (bytes[at] === 0x22) at = quotedEnd(at);
    else at = valueEnd(at, member, depth);
    if (at === FAILED) return FAILED;
    previous = member;
    link = member + Word.next;
    if (bytes[at] === 0x7d) return at + 1;
  }
}

function quotedEnd(start: number): number {
  const at = plainTextEnd((start + 1) | 0);
  return bytes[at] === 0x22 ? (at + 1) | 0 : stringEnd(at);
}

/** Nothing below `parent` may be wanted. */
function valueEnd(start: number, parent: number, depth: number): number {
  const byte = bytes[start];
  if (byte === 0x22) return stringEnd(start + 1);
  if (byte === 0x20 || byte === 0x09) return valueEnd(spacesEnd(start), parent, depth);
  if (byte <= 0x39) return numberEnd(start);
  if (byte !== 0x7b && byte !== 0x5b) return wordEnd(start);
  if (depth >= MAX_DEPTH) return FAILED;
  return byte === 0x7b ? objectEnd(start, parent, 0, depth + 1) : arrayEnd(start, parent, depth + 1);
}

function arrayEnd(start: number, parent: number, depth: number): number {
  let at = spacesEnd(start + 1);
  if (bytes[at] === 0x5d) return at + 1;
  for (;;) {
    at = valueEnd(at, parent, depth);
    if (at === FAILED) return FAILED;
    at = spacesEnd(at);
    if (bytes[at] !== 0x2c) return bytes[at] === 0x5d ? at + 1 : FAILED;
    at = spacesEnd(at + 1);
  }
}

/** Takes plain strings and small integers itself, and is short enough to be inlined. */
function wantedEnd(start: number, member: number, field: Field, row: number, depth: number): number {
  const { kinds } = field;
  // A repeated key would have to undo what the first one noted.
  if (kinds[row] !== Kind.missing) return FAILED;
  const byte = bytes[start];
  if (byte === 0x22) {
    const end = plainTextEnd((start + 1) | 0);
    if (bytes[end] === 0x22) {
      kinds[row] = Kind.string;
      field.starts[row] = start + 1;
      field.ends[row] = end;
      return (end + 1) | 0;
    }
  } else if (byte >= 0x2d && byte <= 0x39) {
    const end = numberEnd(start);
    if (end === FAILED) return FAILED;
    const integer = smallInteger[0];
    field.starts[row] = start;
    field.ends[row] = end;
    if (integer === NOT_SMALL) {
      noteDouble(start, end, field, row);
    } else {
      kinds[row] = Kind.integer;
      field.integers[row] = integer;
      field.doubles[row] = integer;
    }
    return end;
  }
  return otherWantedEnd(start, member, field, row, depth);
}

function noteDouble(start: number, end: number, field: Field, row: number): void {
  let double = simpleDouble(start, end);
  field.kinds[row] = Kind.double;
  if (Number.isNaN(double)) {
    double = Number(text.toString('latin1', start, end));
    if (!target.roundsIntegers && Math.abs(double) > Number.MAX_SAFE_INTEGER) field.kinds[row] = Kind.other;
  }
  field.doubles[row] = double;
}

function otherWantedEnd(start: number, member: number, field: Field, row: number, depth: number): number {
  const byte = bytes[start];
  if (byte === 0x20 || byte === 0x09) return wantedEnd(spacesEnd(start), member, field, row, depth);
  let end: number;
  if (field.children !== undefined && byte === 0x7b) {
    field.kinds[row] = Kind.record;
    end = depth < MAX_DEPTH ? objectEnd(start, member, row, depth + 1) : FAILED;
  } else {
    field.kinds[row] = byte === 0x6e ? Kind.null : byte === 0x74 || byte === 0x66 ? Kind.boolean : Kind.other;
    field.integers[row] = byte === 0x74 ? 1 : 0;
    // The objects in an array are not this field's, so their keys must not be taken for its children.
    end = valueEnd(start, field.children === undefined ? member : UNKNOWN, depth);
  }
  field.starts[row] = start;
  field.ends[row] = end;
  return end;
}
