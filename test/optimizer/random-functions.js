// Writes random functions as source text: most within what the compiler knows, and some just beyond it.

const NUMBERS = [
  '0',
  '1',
  '2',
  '3',
  '-1',
  '-0',
  '0.1',
  '2.5',
  '10',
  'NaN',
  'Infinity',
  '2 ** 53',
  '2 ** 31',
  'limit',
  'config.rate',
];
const STRINGS = ["''", "'a'", "'b'", "';'", "' '", "'é'", "'1'", "'0x10'", "'a;'", "'\\ud800'", 'word', 'config.name'];
const MATCHERS = [
  /^(\w+)(;)?/,
  /(?<first>\d+)\.?(?<second>\d)?/,
  /\s(a|b)|;$/i,
  /(.)(.?)\B/,
  /^([^;]+?)(\S{2})/u,
  'pattern',
];
const PATTERNS = [/\s+/, /\W+/g, /\w+/g, /[^a-z]/i, /;/g, /[a-zé]+/gu, /\d+/, /;+|a/g, 'everywhere'];
const DATE_GETTERS =
  'getTime getUTCFullYear getUTCMonth getUTCDate getUTCDay getUTCHours getUTCMinutes getUTCSeconds getMonth';
const MATH = 'abs floor round trunc sign sqrt';

/** What keeps a function from being compiled. Most are written again until they have none of it. */
const BEYOND = /depth\(|everywhere\.test|reverse\(|sort\(|\[\.\.\.\(|\{ \[\(|delete|rate\+\+|seen\.|; i < 2;/;

/** What the functions may capture. `seen` is an accumulator. */
export const PRELUDE = `
  const limit = 3, word = 'a', field = 'n', day = new Date('2020-02-29'), big = 2n;
  const config = { rate: 0.5, name: 'b', key: 's', columns: ['n', 'm'] };
  const allowed = new Set(['a', 'é', 1, 2n]), prices = new Map([['a', 1.5], ['b', { n: 2 }], [1, 'one']]);
  const names = ['a', 'é', '', 'a'], rates = [0.5, -0, 3];
  const pattern = /^(\\w+)(;)?/, everywhere = /[ab]/g;
  const twice = (x) => x * 2, nameOf = ({ s }) => s, same = (x) => x;
  function clamp(x, most = 2) { if (x > most) return most; return x < 0 ? 0 : x; }
  const depth = (x) => (x && x.o ? 1 + depth(x.o) : 0);
  const helpers = { half: (x) => x / 2, get: (object, key) => object[key] };
  const hash = (s) => { let h = 0; for (let i = 0; i < s.length; i++) h = (h * 31 + s.charCodeAt(i)) | 0; return h; };
  const vowels = (s) => { let n = 0; for (let i = s.length; i >= 0; i--) if (s[i] === 'a' || s.at(-i) === 'é') n += i; return n; };
  const beside = (s, by) => { const at = s.indexOf(';'); return s.slice(0, at) + '|' + s.slice(at + by); };
  const firstAndLast = (list) => { const [first, ...rest] = list; return [first, rest.length, rest.at(-1)]; };
  const above = (least) => (x) => x > least;`;

/** The expressions that are in scope, by the type that they mostly have. */
export const RECORD_FIELDS = (row) => ({
  number: [`${row}.n`, `${row}.m`, `${row}.o?.x`, `${row}[field]`, `${row}['m']`],
  string: [`${row}.s`, `${row}.t`, `${row}.o?.s`, `${row}[config.key]`, `nameOf(${row})`],
  date: [`${row}.d`],
  bigint: [`${row}.b`],
  list: [
    `${row}.l`,
    `${row}.l`,
    `${row}.r`,
    `${row}.r.map((item) => item.s)`,
    `(${row}.r ?? []).flatMap((item) => item?.l)`,
  ],
  object: [row, row, `${row}.o`, `${row}.o`, `${row}.r[0]`],
});

export class FunctionWriter {
  #random;
  #serial = 0;

  constructor(random) {
    this.#random = random;
  }

  chance(share) {
    return this.#random() < share;
  }

  pick(choices) {
    return choices[Math.floor(this.#random() * choices.length)];
  }

  #word(words) {
    return this.pick(words.split(' '));
  }

  #name() {
    return `v${this.#serial++}`;
  }

  expression(type, scope, depth) {
    // Now and then a value of the wrong type.
    const wanted =
      type === 'any' || this.chance(0.06)
        ? this.#word('number number string string boolean date bigint list object')
        : type;
    if (depth <= 0 || this.chance(0.2)) return this.#leaf(wanted, scope);
    const of = (inner) => this.expression(inner, scope, depth - 1);
    const choices = this.chance(0.15) ? this.#choices(wanted, of) : this.#forms(wanted, of, scope, depth);
    return `(${this.pick(choices)()})`;
  }

  /** For each form of expression that gives such a type, a function that writes one straight over the scope. */
  formsOf(type, scope) {
    return this.#forms(
      type,
      (inner) => this.#leaf(inner === 'any' ? this.#word('number string') : inner, scope, 0.9),
      scope,
      1,
    );
  }

  #leaf(type, scope, shareOfScope = 0.75) {
    if (scope[type]?.length > 0 && this.chance(shareOfScope)) return this.pick(scope[type]);
    const constants = {
      number: NUMBERS,
      string: STRINGS,
      boolean: ['true', 'false', 'null', 'undefined'],
      date: ['day', "new Date('2020-01-01')", 'new Date(0)'],
      bigint: ['0n', '3n', '-7n', 'big', '9007199254740991n', '2n ** 60n'],
      list: ['[1, 2]', '[]', 'config.columns'],
      object: ['{ n: 1 }', 'config', 'null'],
    };
    return `(${this.pick(constants[type])})`;
  }

  #choices(type, of) {
    return [
      () => `${of('boolean')} ? ${of(type)} : ${of(type)}`,
      () => `${of(type)} ${this.#word('?? || &&')} ${of(type)}`,
      () => `same(${of(type)})`,
      () => `[${of(type)}, ${of('any')}][0]`,
      () => `{ a: ${of(type)}, b: ${of('any')} }.a`,
    ];
  }

  #forms(type, of, scope, depth) {
    const callback = (result, items) => {
      const item = this.#name();
      const inner = { ...scope, [items]: [item, item, `${item}Index`] };
      return `(${item}, ${item}Index) => ${this.expression(result, inner, depth - 1)}`;
    };
    const each = (result) => callback(result, this.#word('string number'));
    const comparable = this.#word('number number string date bigint');
    return {
      number: [
        () => `${of('number')} ${this.#word('+ + - * / % ** | & ^ << >> >>>')} ${of('number')}`,
        () => `${of('number')} ${this.#word('+ - *')} ${of('number')}`,
        () => `${this.#word('- + ~')}${of(this.#word('number string'))}`,
        () => `${this.#word('Number parseFloat parseInt Number.parseFloat')}(${of('string')})`,
        () => `Number(${of('any')})`,
        () => `parseInt(${of('string')}, ${this.#word('10 16')})`,
        () => `Math.${this.#word(MATH)}(${of('number')})`,
        () => `Math.${this.#word('min max imul')}(${of('number')}, ${of('number')})`,
        () => `${of(this.#word('string list'))}.length`,
        () => `${of('string')}.indexOf(${this.pick(STRINGS)}${this.chance(0.3) ? `, ${of('number')}` : ''})`,
        () => `${of('string')}.charCodeAt(${of('number')})`,
        () => `${of('string')}.lastIndexOf(${this.pick(STRINGS)})`,
        () => `${this.#word('hash vowels')}(${of('string')})`,
        () => `${of('list')}.indexOf(${of('string')})`,
        () => `Math.${this.#word('min max')}(...${of('list')}${this.pick(['', '.map(Number)'])})`,
        () => `${of('date')}.${this.#word(DATE_GETTERS)}()`,
        () => `${of('date')} - ${of('date')}`,
        () => `${this.#word('twice clamp helpers.half')}(${of('number')})`,
        () => `rates[${of('number')}]`,
        () => `new Set(${of('list')}).size`,
        () => `clamp(...${of('list')})`,
        () => `${of('list')}.reduce((a, b) => a + ${this.#word('b 1 Number(b)')}, ${of('number')})`,
        () =>
          this.pick([`depth(${of('object')})`, `Date.parse(${of('string')})`, `Object.keys(${of('object')}).length`]),
      ],
      string: [
        () => `${of('string')} + ${of('any')}`,
        () => `\`\${${of('any')}}-\${${of('number')}}\``,
        () =>
          `${of('string')}.${this.#word('slice substring substr')}(${of('number')}${this.chance(0.6) ? `, ${of('number')}` : ''})`,
        () => `${of('string')}.${this.#word('trim trimStart trimEnd toUpperCase toLowerCase')}()`,
        () => `${of('list')}[${of('number')}]`,
        () => `${of('string')}[${of('number')}]`,
        () => `${of('string')}.${this.#word('at charAt')}(${of('number')})`,
        () => `beside(${of('string')}, ${of('number')})`,
        () => `${of('list')}.at(${of('number')})`,
        () => `${of('string')}.split(${this.pick(STRINGS)}).${this.#word('pop shift')}()`,
        () => `${of('list')}.join(${this.pick(['', of('string')])})`,
        () => `[${of('any')}, ${of('string')}].join(${this.pick(['', ...STRINGS])})`,
        () => `${of(this.#word('number string bigint'))}.toString()`,
        () => `${of('string')}?.${this.#word('trim toUpperCase absent')}?.()`,
        () =>
          `JSON.stringify(${this.pick([of('object'), `[${of('string')}, { n: ${of('number')}, '"': ${of('any')} }]`])})`,
        () =>
          `${of('string')}.${this.#word('replace replace replaceAll')}(${this.pick([...STRINGS, ...PATTERNS, ...MATCHERS, /a*/g, /^.|\b$/g])}, ${this.pick([...STRINGS, "'$&$&'"])})${this.pick(['', '.toUpperCase()', ".split(';')[0]"])}`,
        () => `${of('string')}.split(${this.pick(STRINGS)})[${this.#word('0 1 2')}]`,
        () => `typeof ${of('any')}`,
        () => `${this.#word('String JSON.stringify')}(${of('any')})`,
        () => `${of('date')}.toISOString()`,
        () => `${of('string')}.replace(${this.#word('everywhere /a/g pattern')}, '-')`,
        () => `${this.pick(MATCHERS)}.exec(${of('string')})?.${this.#word('[1] [2] groups?.first groups?.second')}`,
        () => `names[${of('number')}]`,
        () => `${of('boolean')} ? ${this.pick(STRINGS)} : ${this.pick(STRINGS)}`,
        () => `${of('list')}.find(${each('boolean')})`,
      ],
      boolean: [
        () => `${of(comparable)} ${this.#word('< <= > >=')} ${of(comparable)}`,
        () => `${of(comparable)} ${this.#word('=== !== == !=')} ${of(comparable)}`,
        () => `${of('any')} ${this.#word('=== !== == != < >=')} ${of('any')}`,
        () => `${of('any')} ${this.#word('== !== ===')} ${this.#word('null undefined')}`,
        () => `!${of('any')}`,
        () => `${of('string')}.${this.#word('startsWith endsWith includes')}(${this.pick(STRINGS)})`,
        () => `${of('list')}.includes(${of('string')})`,
        () => `allowed.has(${of('any')})`,
        () => `${this.#word('Array.isArray Number.isNaN isNaN Boolean Number.isInteger')}(${of('any')})`,
        () => `${this.pick(["'n'", "'absent'", "'x'"])} in ${of('object')}`,
        () => `${of('list')}.${this.#word('some every')}(${each('boolean')})`,
        () => `${this.#word('pattern everywhere')}.test(${of('string')})`,
        () => `above(${of('number')})(${of('number')})`,
      ],
      date: [
        () => `new Date(${of(this.#word('number string date'))})`,
        () => `new Date(Date.UTC(2020, ${of('number')}))`,
      ],
      bigint: [
        () => `${of('bigint')} ${this.#word('+ - * / %')} ${of('bigint')}`,
        () => `BigInt(${of('number')})`,
        () => `-${of('bigint')}`,
      ],
      list: [
        () => `${of('string')}.split(${this.pick(["';'", "' '", "'a;'", "''", '/[; ]/'])})`,
        () => `${of('string')}.split(${this.pick(PATTERNS)})`,
        () => `${of('string')}.match(${this.pick([...PATTERNS, ...MATCHERS])})${this.pick(['', ' ?? []', ' || []'])}`,
        () => `[${of('any')}, ${of('any')}]`,
        () => `${of('list')}.map(${this.chance(0.2) ? this.#word('Number parseInt String') : each('any')})`,
        () => `${of('list')}.filter(${this.chance(0.2) ? 'Boolean' : each('boolean')})`,
        () => `[...${of('list')}, ${of('number')}]`,
        () => `${this.pick([`[... ${of('list')}]`, `Array.from(${of('list')})`])}.map((item) => item?.s ?? item)`,
        () => `${of('string')}.split(';', ${this.#word('0 1 2 -1 1.5')})`,
        () => `${of('list')}.slice(${of('number')}${this.chance(0.5) ? `, ${of('number')}` : ''})`,
        () =>
          `firstAndLast(${of('list')}${this.pick(['', '.slice(1)', '.filter(Boolean)', `.map(${each('any')})`, '.map((s) => s.trim())'])})`,
        () =>
          `Object.${this.#word('keys values entries')}(${this.pick([of('object'), `{ s: ${of('string')}, 1: 2 }`])})`,
        () => `config.columns.map((name) => ${this.#leaf('object', scope)}?.[name])`,
        () => `${of('list')}.${this.#word('reverse() slice(1) sort()')}`,
      ],
      object: [
        () => `{ n: ${of('number')}, s: ${of('string')} }`,
        () => `{ s: ${of('string')}, 1: ${of('any')}, o: ${of('object')}, n: ${of('number')} }`,
        () => `{ ...${of('object')}, m: ${of('number')} }`,
        () => `{ n: 7, t: 'default', ...${of('object')} }`,
        () => `{ ...${of('object')}, s: 1, ...${of('object')} }`,
        () => `{ n: ({ n: 7, ...${of('object')} }).n, s: ({ ...${of('object')}, ...{ ...${of('object')} } }).s }`,
        () => `{ [${of('string')}]: ${of('any')} }`,
        () => `{ n: 1, [field]: ${of('any')}, [config.key]: ${of('any')}, s: 2 }`,
        () => `Object.fromEntries(config.columns.map((name, i) => [name, ${of('list')}[i]]))`,
        () => `prices.get(${of('any')})`,
        () => `helpers.get(${of('object')}, ${this.pick(["'o'", of('string')])})`,
      ],
    }[type];
  }

  /** Some statements and a `return` of what `result` writes. */
  body(given, result, depth = 2) {
    const scope = Object.fromEntries(Object.entries(given).map(([type, names]) => [type, [...names]]));
    const statements = [];
    while (this.chance(0.55) && statements.length < 5) statements.push(this.#statement(scope, result, depth));
    return `${statements.join('\n')}\nreturn ${result(scope)};`;
  }

  #statement(scope, result, depth) {
    const of = (type) => this.expression(type, scope, 2);
    const [name, other] = [this.#name(), this.#name()];
    const declared = (type, text, ...names) => {
      scope[type] = [...(scope[type] ?? []), ...names, ...names];
      return text;
    };
    const type = this.#word('number number string list object object date');
    const target = `${this.#leaf('object', scope)}.${this.#word('n m s extra')}`;
    const branch = () => (depth > 0 ? this.body(scope, result, depth - 1) : '');
    return this.pick([
      () => declared(type, `const ${name} = ${of(type)};`, name),
      () => declared(type, `let ${name} = ${of(type)}; if (${of('boolean')}) ${name} = ${of(type)};`, name),
      () => declared(type, `if (${of('boolean')}) { var ${name} = ${of(type)}; }`, name),
      () => declared('string', `const [${name}, ${other} = 'z'] = ${of('list')};`, name, other),
      () => declared('number', `const { n: ${name} = 4, o: { x: ${other} } = {} } = ${of('object')};`, name, other),
      () => declared('list', `const [${other}, ...${name}] = ${of('list')};`, name),
      () =>
        declared(
          'list',
          `const ${name} = [1, ${of('number')}]; for (let i = 0; i < ${name}.length; i++) ${name}[i] += ${of('number')};`,
          name,
        ),
      () => declared('object', `const { n: ${other}, ...${name} } = ${of('object')};`, name),
      () =>
        declared(
          'number',
          `let ${name} = 0; for (let i = 0; i < 3; i++) { if (${of('boolean')}) ${this.#word('continue break')}; ${name} += ${of('number')} + i; }`,
          name,
        ),
      () => declared('string', `let ${name}; for (const item of ${of('list')}) if (item) ${name} = item;`, name),
      () => declared('number', `let ${name} = 0; ${of('list')}.forEach((item) => { ${name}++; });`, name),
      () =>
        declared(
          'object',
          `let ${name} = { n: 0 }; for (let i = 0; i < 2; i++) { const ${other} = ${name}; ${name} = ${this.pick([other, '{ n: i }'])}; ${other}.n += 1; }`,
          name,
        ),
      () => declared('object', `const ${name} = { n: 1, m: 2 }; if (${of('boolean')}) ${name}.n = ${of('any')};`, name),
      () => `${target} ${this.#word('= += ??=')} ${of('number')};`,
      () => `if (${of('boolean')}) ${target}${this.#word('++ =0')};`,
      () => `if (${of('boolean')}) { ${branch()} }`,
      () =>
        `switch (${of(this.#word('number string'))}) { case 1: case 'a': { ${branch()} } default: ${this.#word('break; ;')} case 2: { ${branch()} } }`,
      () =>
        `if (${of('boolean')}) ${this.pick(['seen.add(1)', `throw new Error(${of('string')})`, 'config.rate++', `delete ${target}`])};`,
    ])();
  }

  /** Most catch what they throw, so that one odd row does not hide all the others. */
  function(parameters, scope, result, fallback) {
    const mayGoBeyond = this.chance(0.25);
    let body = this.body(scope, result);
    while (!mayGoBeyond && BEYOND.test(body)) body = this.body(scope, result);
    return this.chance(0.85)
      ? `(${parameters}) => { try { ${body} } catch (error) { return ${fallback}; } }`
      : `(${parameters}) => { ${body} }`;
  }
}
