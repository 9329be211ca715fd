// Writes a pattern as a function over ASCII bytes. It backtracks in the order that the language prescribes.
import type { AsciiSet, Pattern, Sequence, Term } from './syntax.js';

/** Writes what follows a term, given the position after it. That code returns true for a match, or else runs on. */
type Rest = (at: string) => string;

/** V8 does not optimize a function that is much longer. */
const MAX_TERMS = 120;

const WORD = Uint8Array.from({ length: 0x80 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));

/**
 * The declarations of a function `name(bytes, start, end)` that tells whether there is a match. It notes where each
 * group starts and ends in the array named `bounds`, with a start of -1 for one that is left out.
 */
export function writeMatcher(pattern: Pattern, name: string, bounds: string): string[] | undefined {
  const writer = new MatcherWriter(name, bounds);
  writer.write(pattern);
  return writer.terms > MAX_TERMS ? undefined : writer.declarations;
}

class MatcherWriter {
  readonly declarations: string[] = [];
  terms = 0;
  readonly #name: string;
  readonly #bounds: string;
  readonly #tables = new Map<AsciiSet, string>();
  #serial = 0;

  constructor(name: string, bounds: string) {
    this.#name = name;
    this.#bounds = bounds;
  }

  write({ body, optional }: Pattern): void {
    const attempt = this.#term({ type: 'capture', number: 0, body }, 'at', () => 'return true;');
    const lastStart = body[0]?.type === 'start' ? 'start' : 'end';
    const search = `for (let at = start; at <= ${lastStart}; at++) {\n${attempt}\n}`;
    this.#declare(`${this.#name}(bytes, start, end)`, `${this.#forget(optional)}\n${search}`);
  }

  #declare(head: string, body: string): void {
    this.declarations.push(`function ${head} {\n${body}\nreturn false;\n}`);
  }

  #forget(groups: Iterable<number>): string {
    return [...groups].map((number) => `${this.#bounds}[${2 * number}] = -1;`).join('\n');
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
        const before = `(${at} > start && ${this.#test(WORD, `${at} - 1`)})`;
        const after = `(${at} < end && ${this.#test(WORD, at)})`;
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
        this.#declare(`${shared}(bytes, start, end, at)`, rest('at'));
        const next: Rest = (end) => `if (${shared}(bytes, start, end, ${end})) return true;`;
        return term.alternatives
          .map((each) => `${this.#sequence(each, at, next)}\n${this.#forget(term.captures)}`)
          .join('\n');
      }
    }
  }

  #characters({ set, least, most, isLazy }: Extract<Term, { type: 'characters' }>, at: string, rest: Rest): string {
    const next = `at${++this.#serial}`;
    if (least === 1 && most === 1)
      return `if (${at} < end && ${this.#test(set, at)}) {\nconst ${next} = ${at} + 1;\n${rest(next)}\n}`;
    const limit = most === Infinity ? '' : ` && ${next} < ${at} + ${most}`;
    const goesOn = `${next} < end${limit} && ${this.#test(set, next)}`;
    const isEnough = `${next} >= ${at} + ${least}`;
    return isLazy
      ? `for (let ${next} = ${at}; ; ${next}++) {\nif (${isEnough}) {\n${rest(next)}\n}\nif (!(${goesOn})) break;\n}`
      : `let ${next} = ${at};\nwhile (${goesOn}) ${next}++;\nfor (; ${isEnough}; ${next}--) {\n${rest(next)}\n}`;
  }

  #test(set: AsciiSet, at: string): string {
    if (set.includes(1) && set.indexOf(1) === set.lastIndexOf(1)) return `bytes[${at}] === ${set.indexOf(1)}`;
    if (!this.#tables.has(set)) {
      const table = `${this.#name}_set${++this.#serial}`;
      this.#tables.set(set, table);
      this.declarations.push(`const ${table} = Uint8Array.from('${set.join('')}');`);
    }
    return `${this.#tables.get(set)}[bytes[${at}] & 0x7f] === 1`;
  }
}
