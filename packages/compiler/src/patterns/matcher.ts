// Writes a pattern as a function over UTF-8. It backtracks in the order that the language prescribes.
import type { CharacterSet } from './character-sets.js';
import type { Pattern, Sequence, Term } from './syntax.js';

/** Writes what follows a term, given the offset after it. That code returns true for a match, or else runs on. */
type Rest = (at: string) => string;

/** V8 does not optimize a function that is much longer. */
const MAX_TERMS = 120;

export interface MatcherOptions {
  readonly name: string;
  /** The array in which it notes where each group starts and ends, with a start of -1 for one that is left out. */
  readonly bounds: string;
  /** Whether all text is ASCII. Otherwise the function throws if it meets a character beyond U+FFFF. */
  readonly isAscii: boolean;
}

export interface MatcherSource {
  readonly declarations: readonly string[];
  /** The function's last argument, unless all text is ASCII. */
  readonly sets: readonly CharacterSet[];
}

/** Declares a function `name(from, bytes, start, end, sets)` that tells whether there is a match from `from` on. */
export function writeMatcher(pattern: Pattern, options: MatcherOptions): MatcherSource | undefined {
  const writer = new MatcherWriter(pattern, options);
  writer.write();
  return writer.terms > MAX_TERMS ? undefined : writer;
}

class MatcherWriter implements MatcherSource {
  readonly declarations: string[] = [];
  readonly sets: CharacterSet[] = [];
  terms = 0;
  readonly #pattern: Pattern;
  readonly #name: string;
  readonly #bounds: string;
  readonly #isAscii: boolean;
  /** The parameters that all of its functions have. */
  readonly #text: string;
  #serial = 0;

  constructor(pattern: Pattern, { name, bounds, isAscii }: MatcherOptions) {
    this.#pattern = pattern;
    this.#name = name;
    this.#bounds = bounds;
    this.#isAscii = isAscii;
    this.#text = `bytes, start, end${isAscii ? '' : ', sets'}`;
  }

  write(): void {
    const { body, optional } = this.#pattern;
    const attempt = this.#term({ type: 'capture', number: 0, body }, 'at', () => 'return true;');
    const lastStart = body[0]?.type === 'start' ? 'start' : 'end';
    const search = `for (let at = from; at <= ${lastStart}; at = at < end ? ${this.#after('at')} : end + 1) {\n${attempt}\n}`;
    this.#declare(`${this.#name}(from, ${this.#text})`, `${this.#forget(optional)}\n${search}`);
  }

  #declare(head: string, body: string): void {
    this.declarations.push(`function ${head} {\n${body}\nreturn false;\n}`);
  }

  #forget(groups: Iterable<number>): string {
    return [...groups].map((number) => `${this.#bounds}[${2 * number}] = -1;`).join('\n');
  }

  #after(at: string): string {
    return this.#isAscii ? `${at} + 1` : `(bytes[${at}] < 0x80 ? ${at} + 1 : afterWide(bytes, ${at}))`;
  }

  #before(at: string): string {
    return this.#isAscii ? `${at} - 1` : `(bytes[${at} - 1] < 0x80 ? ${at} - 1 : beforeWide(bytes, ${at}))`;
  }

  #sequence([first, ...others]: Sequence, at: string, rest: Rest): string {
    return first === undefined ? rest(at) : this.#term(first, at, (next) => this.#sequence(others, next, rest));
  }

  #term(term: Term, at: string, rest: Rest): string {
    this.terms++;
    switch (term.type) {
      case 'characters':
        return this.#characters(term, at, rest);
      case 'start':
      case 'end':
        return `if (${at} === ${term.type}) {\n${rest(at)}\n}`;
      case 'boundary':
      case 'inside': {
        const before = `(${at} > start && ${this.#test(term.word, this.#before(at))})`;
        const after = `(${at} < end && ${this.#test(term.word, at)})`;
        return `if (${before} ${term.type === 'boundary' ? '!==' : '==='} ${after}) {\n${rest(at)}\n}`;
      }
      case 'capture': {
        const note = (side: number, position: string): string =>
          `${this.#bounds}[${2 * term.number + side}] = ${position};\n`;
        return note(0, at) + this.#sequence(term.body, at, (end) => note(1, end) + rest(end));
      }
      case 'choice': {
        // All alternatives share one function for the rest, or the code would double with each choice.
        const shared = `${this.#name}_${++this.#serial}`;
        this.#declare(`${shared}(at, ${this.#text})`, rest('at'));
        const next: Rest = (end) => `if (${shared}(${end}, ${this.#text})) return true;`;
        return term.alternatives
          .map((each) => `${this.#sequence(each, at, next)}\n${this.#forget(term.captures)}`)
          .join('\n');
      }
    }
  }

  #characters({ set, least, most, isLazy }: Extract<Term, { type: 'characters' }>, at: string, rest: Rest): string {
    const [next, counter] = [`at${++this.#serial}`, `count${this.#serial}`];
    if (least === 1 && most === 1)
      return `if (${at} < end && ${this.#test(set, at)}) {\nconst ${next} = ${this.#after(at)};\n${rest(next)}\n}`;
    // In ASCII the offsets tell how many characters have been taken.
    const count = this.#isAscii ? `${next} - ${at}` : counter;
    const counting = (code: string): string => (this.#isAscii ? '' : `, ${counter}${code}`);
    const start = `let ${next} = ${at}${counting(' = 0')}`;
    const goesOn = `${next} < end${most === Infinity ? '' : ` && ${count} < ${most}`} && ${this.#test(set, next)}`;
    const forward = `${next} = ${this.#after(next)}${counting('++')}`;
    if (isLazy)
      return `for (${start}; ; ${forward}) {\nif (${count} >= ${least}) {\n${rest(next)}\n}\nif (!(${goesOn})) break;\n}`;
    const back = `if (${next} === ${at}) break;\n${next} = ${this.#before(next)}${counting('--')};`;
    return `${start};\nwhile (${goesOn}) ${forward};\nwhile (${count} >= ${least}) {\n{\n${rest(next)}\n}\n${back}\n}`;
  }

  #test(set: CharacterSet, at: string): string {
    const ascii = set.asciiTable();
    const isOneByte = ascii.includes(1) && ascii.indexOf(1) === ascii.lastIndexOf(1);
    if (!this.sets.includes(set)) {
      this.sets.push(set);
      if (!isOneByte) this.declarations.push(`const ${this.#tableOf(set)} = Uint8Array.from('${ascii.join('')}');`);
    }
    const narrow = isOneByte
      ? `bytes[${at}] === ${ascii.indexOf(1)}`
      : `${this.#tableOf(set)}[bytes[${at}] & 0x7f] === 1`;
    if (this.#isAscii) return narrow;
    return `(bytes[${at}] < 0x80 ? ${narrow} : sets[${this.sets.indexOf(set)}].hasWide(bytes, ${at}))`;
  }

  #tableOf(set: CharacterSet): string {
    return `${this.#name}_set${this.sets.indexOf(set)}`;
  }
}
