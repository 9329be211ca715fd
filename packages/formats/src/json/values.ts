// Checks JSON's values in bytes, and notes those that are wanted. Each function gives the position after its value, or
// `FAILED` for what is invalid or merely unusual. So a failure says nothing, and a success says that JSON.parse agrees.
import { type Field, Kind, type Level } from './field.js';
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

/** Each `| 0` tells V8 that a position stays a 32-bit integer, which saves it checks. */
function objectEnd(start: number, parent: number, row: number, depth: number): number {
  if (depth > MAX_DEPTH) return FAILED;
  let at = start | 0;
  // Where the table says which member to expect.
  let link = (parent + Word.firstChild) | 0;
  for (;;) {
    let member = table[link];
    if (hasPrefixAt(member, at)) {
      at = (at + table[member + Word.length]) | 0;
    } else {
      const next = spacesEnd(at === start ? at + 1 : at);
      if (bytes[next] === 0x7d) return next + 1;
      if (at !== start && bytes[next] !== 0x2c) return FAILED;
      member = findMember(parent, at === start ? at : next) | 0;
      if (member === FAILED) return FAILED;
      // The links below the root's are those of the unknown member, which serves all parents.
      if (link >= ROOT) table[link] = member;
      at = valueStart[0];
    }

    if (bytes[at] <= 0x20) at = spacesEnd(at) | 0;
    const byte = bytes[at];
    const field = table[member + Word.field];
    let end: number;
    let kind: number = Kind.other;
    if (byte === 0x22) {
      end = plainTextEnd((at + 1) | 0) | 0;
      if (bytes[end] === 0x22) {
        kind = Kind.string;
        end = (end + 1) | 0;
      } else {
        end = stringEnd(end) | 0;
      }
    } else if (byte <= 0x39) {
      kind = Kind.integer;
      end = numberEnd(at) | 0;
    } else if (field !== UNWANTED) {
      end = wantedEnd(at, member, fields[field], row, depth + 1) | 0;
    } else if (byte === 0x7b) {
      end = objectEnd(at, member, row, depth + 1) | 0;
    } else {
      end = (byte === 0x5b ? arrayEnd(at, member, depth + 1) : wordEnd(at)) | 0;
    }
    if (end === FAILED || (field !== UNWANTED && !tryNote(fields[field], row, kind, at, end))) return FAILED;

    if (bytes[end] === 0x7d) return end + 1;
    at = end;
    link = (member + Word.next) | 0;
  }
}

/** Passes a wanted object, array or word. The keys within one of another kind than expected are not the field's. */
function wantedEnd(at: number, member: number, { items }: Field, row: number, depth: number): number {
  if (bytes[at] === 0x7b) return objectEnd(at, items === undefined ? member : UNKNOWN, row, depth);
  if (bytes[at] !== 0x5b) return wordEnd(at);
  return items === undefined ? arrayEnd(at, UNKNOWN, depth) : listEnd(at, member, items, row, depth);
}

/** Passes an array, and notes its items. */
function listEnd(start: number, member: number, items: Level, owner: number, depth: number): number {
  if (depth > MAX_DEPTH) return FAILED;
  const field = items.fields[0];
  let at = spacesEnd(start + 1);
  if (bytes[at] === 0x5d) return at + 1;
  for (;;) {
    const row = items.addItem(owner);
    const byte = bytes[at];
    let kind: number = Kind.other;
    let end: number;
    if (byte === 0x22) {
      end = plainTextEnd(at + 1);
      if (bytes[end] === 0x22) kind = Kind.string;
      end = stringEnd(end);
    } else if (byte <= 0x39) {
      kind = Kind.integer;
      end = numberEnd(at);
    } else end = wantedEnd(at, member, field, row, depth + 1);
    if (end === FAILED || !tryNote(field, row, kind, at, end)) return FAILED;
    at = spacesEnd(end);
    if (bytes[at] !== 0x2c) return bytes[at] === 0x5d ? at + 1 : FAILED;
    at = spacesEnd(at + 1);
  }
}

/** Nothing below `parent` may be wanted. */
function arrayEnd(start: number, parent: number, depth: number): number {
  if (depth > MAX_DEPTH) return FAILED;
  let at = spacesEnd(start + 1);
  if (bytes[at] === 0x5d) return at + 1;
  for (;;) {
    const byte = bytes[at];
    if (byte === 0x22) at = stringEnd(at + 1);
    else if (byte <= 0x39) at = numberEnd(at);
    else if (byte === 0x7b) at = objectEnd(at, parent, 0, depth + 1);
    else at = byte === 0x5b ? arrayEnd(at, parent, depth + 1) : wordEnd(at);
    if (at === FAILED) return FAILED;
    at = spacesEnd(at);
    if (bytes[at] !== 0x2c) return bytes[at] === 0x5d ? at + 1 : FAILED;
    at = spacesEnd(at + 1);
  }
}

/** `kind` is `string` for a string without escapes, `integer` for any number, and else `other`. */
function tryNote(field: Field, row: number, kind: number, start: number, end: number): boolean {
  const { kinds } = field;
  // A repeated key would have to undo what the first one noted.
  if (kinds[row] !== Kind.missing) return false;
  const quote = kind === Kind.string ? 1 : 0;
  field.starts[row] = start + quote;
  field.ends[row] = end - quote;
  if (kind === Kind.string) {
    kinds[row] = kind;
  } else if (kind === Kind.integer && smallInteger[0] !== NOT_SMALL) {
    kinds[row] = kind;
    field.integers[row] = smallInteger[0];
    field.doubles[row] = smallInteger[0];
  } else {
    kinds[row] = kind === Kind.integer ? noteDouble(field, row, start, end) : noteOther(field, row, bytes[start]);
  }
  return true;
}

/** Gives the kind. */
function noteDouble(field: Field, row: number, start: number, end: number): number {
  const simple = simpleDouble(start, end);
  const double = Number.isNaN(simple) ? Number(text.toString('latin1', start, end)) : simple;
  field.doubles[row] = double;
  return target.roundsIntegers || Math.abs(double) <= Number.MAX_SAFE_INTEGER ? Kind.double : Kind.other;
}

/** Gives the kind of the value that starts with `byte`. */
function noteOther(field: Field, row: number, byte: number): number {
  if (byte === 0x7b) return field.children === undefined ? Kind.other : Kind.record;
  if (byte === 0x22) return Kind.escaped;
  if (byte === 0x5b) return field.items === undefined ? Kind.other : Kind.list;
  if (byte !== 0x74 && byte !== 0x66) return byte === 0x6e ? Kind.null : Kind.other;
  field.integers[row] = byte === 0x74 ? 1 : 0;
  return Kind.boolean;
}
