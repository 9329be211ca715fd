// Parses the regular expressions whose groups do not repeat.
import { CharacterSet } from './character-sets.js';

export interface Repetition {
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

export type Term =
  | ({ readonly type: 'characters'; readonly set: CharacterSet } & Repetition)
  | { readonly type: 'start' | 'end' }
  /** `word` has the characters of words, which depend on the flags. */
  | { readonly type: 'boundary' | 'inside'; readonly word: CharacterSet }
  /** The alternatives are tried in turn. `captures` are the numbers of the groups within it. */
  | { readonly type: 'choice'; readonly alternatives: readonly Sequence[]; readonly captures: readonly number[] }
  | { readonly type: 'capture'; readonly number: number; readonly body: Sequence };

export type Sequence = readonly Term[];

export interface Pattern {
  readonly body: Sequence;
  /** The name of each group, if it has one. Group 0 is the whole match. */
  readonly names: readonly (string | undefined)[];
  /** The groups that a match may leave out. */
  readonly optional: ReadonlySet<number>;
  readonly mayBeEmpty: boolean;
}

const MAX_SOURCE_LENGTH = 400;
const MAX_UNROLLED_ROUNDS = 8;

const CHARACTER = /\\[sSwWdDtnrfv]|\\[^\w]|\[(?:[^\\\]]|\\.)*\]|[^\\^$*+?()[\]{}|\ud800-\udfff]/y;
const ASSERTION = /[$^]|\\[bB]/y;
const GROUP = /\((?:\?:|\?<([A-Za-z_$][\w$]*)>|(?!\?))/y;
const QUANTIFIER = /(?:([*+?])|\{(\d{1,6})(,?)(\d{0,6})\})(\??)/y;
const BAR = /\|/y;
const CLOSE = /\)/y;

const ONCE: Repetition = { least: 1, most: 1, isLazy: false };

/** Thrown at syntax that is left to V8. */
const BEYOND = Symbol('beyond');

export function parsePattern({ source, flags }: RegExp): Pattern | undefined {
  if (!/^[gisu]*$/.test(flags) || source.length > MAX_SOURCE_LENGTH) return undefined;
  try {
    return new Parser(source, flags.replace('g', '')).parse();
  } catch (thrown) {
    if (thrown === BEYOND) return undefined;
    throw thrown;
  }
}

function mayBeEmpty(sequence: Sequence): boolean {
  return sequence.every((term) => {
    if (term.type === 'characters') return term.least === 0;
    if (term.type === 'choice') return term.alternatives.some(mayBeEmpty);
    return term.type !== 'capture' || mayBeEmpty(term.body);
  });
}

class Parser {
  readonly #source: string;
  readonly #flags: string;
  readonly #names: (string | undefined)[] = [undefined];
  readonly #optional = new Set<number>();
  readonly #sets = new Map<string, CharacterSet>();
  #at = 0;

  constructor(source: string, flags: string) {
    this.#source = source;
    this.#flags = flags;
  }

  parse(): Pattern {
    const body = this.#alternatives();
    if (this.#at < this.#source.length) throw BEYOND;
    return { body, names: this.#names, optional: this.#optional, mayBeEmpty: mayBeEmpty(body) };
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const found = token.exec(this.#source);
    if (found) this.#at = token.lastIndex;
    return found;
  }

  #alternatives(): Sequence {
    const firstGroup = this.#names.length;
    const alternatives = [this.#sequence()];
    while (this.#take(BAR)) alternatives.push(this.#sequence());
    return alternatives.length === 1 ? alternatives[0] : this.#choice(alternatives, firstGroup);
  }

  #choice(alternatives: readonly Sequence[], firstGroup: number): Sequence {
    const captures = [...this.#names.keys()].slice(firstGroup);
    for (const number of captures) this.#optional.add(number);
    return [{ type: 'choice', alternatives, captures }];
  }

  #sequence(): Sequence {
    const terms: Term[] = [];
    for (let next = this.#term(); next !== undefined; next = this.#term()) terms.push(...next);
    return terms;
  }

  #term(): Sequence | undefined {
    const character = this.#take(CHARACTER);
    if (character) return [{ type: 'characters', set: this.#setOf(character[0]), ...this.#repetition() }];
    const [assertion] = this.#take(ASSERTION) ?? [];
    if (assertion === '^' || assertion === '$') return [{ type: assertion === '^' ? 'start' : 'end' }];
    if (assertion) return [{ type: assertion === '\\b' ? 'boundary' : 'inside', word: this.#setOf('\\w') }];
    const opening = this.#take(GROUP);
    return opening ? this.#group(opening) : undefined;
  }

  #group([opening, name]: RegExpExecArray): Sequence {
    const number = this.#names.length;
    if (name !== undefined && this.#names.includes(name)) throw BEYOND;
    if (opening !== '(?:') this.#names.push(name);
    const inner = this.#alternatives();
    if (!this.#take(CLOSE)) throw BEYOND;
    const body: Sequence = opening === '(?:' ? inner : [{ type: 'capture', number, body: inner }];
    const { least, most, isLazy } = this.#repetition();
    if (least === 1 && most === 1) return body;
    // An optional round that matches nothing counts as left out, and each round forgets the captures of the last.
    if (least === 0 && most === 1 && !mayBeEmpty(body)) return this.#choice(isLazy ? [[], body] : [body, []], number);
    if (least !== most || most > MAX_UNROLLED_ROUNDS || this.#names.length > number) throw BEYOND;
    if (body.some(({ type }) => type === 'choice') || most * body.length > MAX_SOURCE_LENGTH) throw BEYOND;
    return Array.from({ length: most }, () => body).flat();
  }

  #repetition(): Repetition {
    const found = this.#take(QUANTIFIER);
    if (!found) return ONCE;
    const [, sign, least, comma, most, lazy] = found;
    const isLazy = lazy !== '';
    if (sign) return { least: sign === '+' ? 1 : 0, most: sign === '?' ? 1 : Infinity, isLazy };
    if (!comma && most) throw BEYOND;
    return { least: Number(least), most: Number(comma ? most || Infinity : least), isLazy };
  }

  /** V8 itself says what a class, an escape or a flag means. */
  #setOf(character: string): CharacterSet {
    if (!this.#sets.has(character)) {
      const regexp = new RegExp(character, this.#flags);
      this.#sets.set(character, new CharacterSet((each) => regexp.test(each)));
    }
    return this.#sets.get(character) as CharacterSet;
  }
}
