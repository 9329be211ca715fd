// Regular expressions that match one character at a time, as in `split(/\W+/)`, and the loops that run them on UTF-8.

/** One escape, class or plain character that can match nothing but a single character, and perhaps a `+`. */
const ONE_CHARACTER = /^(\\[sSwWdDt]|\\[^\w]|\[(?:[^\\\]]|\\.)+\]|[^\\^$.*+?()[\]{}|])(\+?)$/;

const UNKNOWN = 0;
const OUTSIDE = 1;
const INSIDE = 2;

/** One object for all, since a stack would cost more than the slow path that this leads to. */
const TOO_LONG = new RangeError('A character is beyond U+FFFF.');

function refuseLong(): never {
  throw TOO_LONG;
}

/** The offset after the character beyond ASCII that starts at `at`. */
export const afterWide = (bytes: Uint8Array, at: number): number =>
  at + (bytes[at] < 0xe0 ? 2 : bytes[at] < 0xf0 ? 3 : refuseLong());

/** The offset of the character beyond ASCII that ends at `at`. */
export const beforeWide = (bytes: Uint8Array, at: number): number =>
  at - (bytes[at - 2] >= 0xc0 ? 2 : bytes[at - 3] >= 0xc0 ? 3 : refuseLong());

/** The first UTF-16 unit of the character at `at`. */
export function codeUnitAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const second = bytes[at + 1] & 0x3f;
  if (lead < 0xe0) return ((lead & 0x1f) << 6) | second;
  const bits = ((lead & 0x0f) << 12) | (second << 6) | (bytes[at + 2] & 0x3f);
  return lead < 0xf0 ? bits : 0xd7c0 + (bits >> 4);
}

/** The characters below U+10000 that pass a test. Those beyond ASCII are tested when they are first met. */
export class CharacterSet {
  readonly states = new Uint8Array(0x10000);
  readonly #test: (character: string) => boolean;

  constructor(test: (character: string) => boolean) {
    this.#test = test;
    for (let code = 0; code < 0x80; code++) this.#learn(code);
  }

  /** For each ASCII character, 1 if it is in the set. */
  asciiTable(): Uint8Array {
    return this.states.subarray(0, 0x80).map((state) => Number(state === INSIDE));
  }

  /** Whether it has the character beyond ASCII at `at`. */
  hasWide(bytes: Uint8Array, at: number): boolean {
    return (this.stateOfWide(bytes, at) || refuseLong()) === INSIDE;
  }

  /** The state of the character of two or three bytes at `at`. A longer one is unknown. */
  stateOfWide(bytes: Uint8Array, at: number): number {
    if (bytes[at] >= 0xf0) return UNKNOWN;
    const code = codeUnitAt(bytes, at);
    return this.states[code] || this.#learn(code);
  }

  #learn(code: number): number {
    return (this.states[code] = this.#test(String.fromCharCode(code)) ? INSIDE : OUTSIDE);
  }
}

export interface CharacterPattern {
  readonly set: CharacterSet;
  /** Whether a match is a whole run of such characters. */
  readonly repeats: boolean;
}

export function characterPatternOf({ source, flags }: RegExp): CharacterPattern | undefined {
  const [, character, plus] = (/^[gimsu]*$/.test(flags) && ONE_CHARACTER.exec(source)) || [];
  if (character === undefined) return undefined;
  const pattern = new RegExp(character, flags.replace('g', ''));
  return { set: new CharacterSet((each) => pattern.test(each)), repeats: plus !== '' };
}

/**
 * Notes the start and end of each match in `bounds`, from index 1 on, between `start` and `end` themselves. So the pieces
 * of a split start at the even indexes, and the matches at the odd ones. Gives the count of matches, or -1 if there are
 * too many or a character is beyond U+FFFF.
 */
export function findMatches(
  bytes: Uint8Array,
  start: number,
  end: number,
  { set, repeats }: CharacterPattern,
  bounds: Int32Array,
): number {
  const { states } = set;
  let last = 0;
  let previous = OUTSIDE;
  bounds[0] = start;
  for (let at = start; at < end; ) {
    const byte = bytes[at];
    const state = byte < 0x80 ? states[byte] : set.stateOfWide(bytes, at);
    if (state !== previous || (state === INSIDE && !repeats)) {
      if (state === UNKNOWN || last + 4 >= bounds.length) return -1;
      if (previous === INSIDE) bounds[++last] = at;
      if (state === INSIDE) bounds[++last] = at;
      previous = state;
    }
    at += byte < 0x80 ? 1 : byte < 0xe0 ? 2 : 3;
  }
  if (previous === INSIDE) bounds[++last] = end;
  bounds[last + 1] = end;
  return last >> 1;
}

/** Copies text to `target`, with all matches replaced, and gives the end there. It throws at a character beyond U+FFFF. */
export function replaceMatches(
  bytes: Uint8Array,
  start: number,
  end: number,
  { set, repeats }: CharacterPattern,
  replacement: Uint8Array,
  target: Uint8Array,
  first: number,
): number {
  const { states } = set;
  let to = first;
  let isInRun = false;
  for (let at = start; at < end; ) {
    const byte = bytes[at];
    const next = byte < 0x80 ? at + 1 : afterWide(bytes, at);
    const matches = byte < 0x80 ? states[byte] === INSIDE : set.hasWide(bytes, at);
    if (!matches) for (; at < next; at++) target[to++] = bytes[at];
    else if (!isInRun) for (let i = 0; i < replacement.length; i++) target[to++] = replacement[i];
    isInRun = matches && repeats;
    at = next;
  }
  return to;
}

/** Whether each character that is not ASCII is in the set. */
export function hasWideOnlyFrom(bytes: Uint8Array, start: number, end: number, set: CharacterSet): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= 0xc0 && set.stateOfWide(bytes, at) !== INSIDE) return false;
  return true;
}
