// Writes random jobs over files with odd values in them.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { FunctionWriter, PRELUDE, RECORD_FIELDS } from './random-functions.js';

const ROWS = 90;
const NUMBERS = [0, 1, 2, 3, -1, 0.1, 2.5, -7.25, 1e21, 2 ** 53, 2 ** 31, 1582934400000];
const TEXTS = [
  'a',
  'b',
  '',
  ' a ',
  'a;b',
  '1',
  '-0',
  '0x10',
  '1e3',
  '2.50',
  '-0.5',
  '.5',
  '12345678901234567',
  'a;1;2.5',
  'b a  c',
  'Ab @Z[z{`',
  '2020-02-29',
  '2021-02-31',
  '1969-12-31T23:59:59.999Z',
  '2020-01-01T24:00:00Z',
  '\t7\u000b',
  'a\\b',
];
const WIDE_TEXTS = [...TEXTS, 'é', 'é;😀;1', '\u00a0a\u00a0', 'Éa ß€', '😀', '\uff21', '\u2003€\ufeff'];

/** Makes the inputs in `folder`, and gives the source of an expression for each. */
export async function writeInputs(sc, folder) {
  const writer = new FunctionWriter(seedrandom('inputs'));
  const rows = (texts, odd) =>
    Array.from({ length: ROWS }, (_, i) => {
      const orOdd = (value) => (writer.chance(0.15) ? writer.pick(odd) : value);
      const [number, text] = [() => writer.pick(NUMBERS), () => writer.pick(texts)];
      const o = orOdd({ x: orOdd(number()), s: text() });
      return {
        n: orOdd(number()),
        m: i % 4,
        s: orOdd(text()),
        t: writer.pick(['a', 'b', '1']),
        o,
        l: [text(), text()].slice(i % 3),
        r: orOdd([0, 1, 2].slice(i % 4).map((m) => orOdd({ m, s: text(), l: [text()].slice(m) }))),
      };
    });
  const typed = (row, i) => ({
    ...row,
    n: i % 11 === 0 ? writer.pick([-0, Number.NaN]) : row.n,
    d: i % 9 === 0 ? null : new Date((i - 9) * 8e8 + i),
    b: BigInt(i - 5) ** BigInt(1 + (i % 7)),
  });
  const write = (name, lines) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    return JSON.stringify(join(folder, name));
  };
  const json = rows(WIDE_TEXTS, [null, undefined, 'a', 3, true, [1], { x: 1 }]).map((row) => JSON.stringify(row));
  json.splice(
    40,
    0,
    '{"n":1,"n":2,"\\u0073":"escaped","o":{"x":1},"o":{"s":"a"}}',
    '{"s":"a\\n\\u00e9","m":-0}',
    '[1,2]',
    'null',
    '{"t":"a","m":1,"n":9007199254740993}',
  );
  const jsonPath = write('rows.jsonl', json);
  const damagedPath = write('damaged.jsonl', json.toSpliced(70, 0, '{"n":1,"s":"a","unread":tru}', '{"n":1,"m":01}'));
  const cells = rows(WIDE_TEXTS, ['']).map(typed);
  const header = 'n,m,s,t,d,b';
  const csv = cells.map(({ n, m, s, t, d, b }) => [n, m, `"${s}"`, t, d?.toISOString(), b].join());
  const csvPath = write('rows.csv', [header, ...csv]);
  const untidyPath = write('untidy.csv', [
    `${header},t`,
    ...csv
      .toSpliced(20, 0, 'one,1,a,b,,1')
      .toSpliced(60, 0, header, '1,1,a,b,never,1')
      .map((line) => `${line},t`),
    '1,2',
  ]);
  const columns = "columns: { n: 'number', m: 'number', d: 'date', b: 'bigint' }";
  await sc
    .parallelize(rows(WIDE_TEXTS, [null]).map(typed), 1)
    .saveAsParquet(join(folder, 'table'), { rowGroupRows: 25 });
  await sc.parallelize(rows(TEXTS, [null]).map(typed), 1).saveAsObjectFile(join(folder, 'objects'));
  const lines = (texts) =>
    Array.from({ length: ROWS }, (_, i) => Array.from({ length: 1 + (i % 4) }, () => writer.pick(texts)).join(';'));
  const given = rows(TEXTS, [null, undefined]).map(typed);
  return {
    given,
    lines: [write('ascii.txt', lines(TEXTS)), write('wide.txt', lines(WIDE_TEXTS))].map(
      (path) => `sc.textFile(${path}, 2)`,
    ),
    jsonText: [jsonPath, damagedPath].map((path) => `sc.textFile(${path}, 2)`),
    records: [
      `sc.jsonLines(${jsonPath}, 2)`,
      `sc.jsonLines(${damagedPath}, { minPartitions: 2, badRows: 'skip', skipped: seen })`,
      `sc.jsonLines(${damagedPath}, { minPartitions: 2, badRows: 'skip' })`,
      `sc.csvFile(${csvPath}, { minPartitions: 2, ${columns} })`,
      `sc.csvFile(${untidyPath}, { minPartitions: 2, badRows: 'skip', ${columns} })`,
      `sc.parquetFile(${JSON.stringify(join(folder, 'table'))}, 2)`,
      `sc.parquetFile(${JSON.stringify(join(folder, 'table'))}, 2)`,
      `sc.objectFile(${JSON.stringify(join(folder, 'objects'))})`,
      'sc.parallelize(given, 2)',
    ],
  };
}

/**
 * The jobs of so many seeds, as functions of `sc`, `seen` and `given`, once for each of the `copies`. A copy's jobs share
 * a file, as each new one costs time.
 */
export function loadJobs(first, count, inputs, folder, copies, writeJob = randomJob) {
  const sources = Array.from(
    { length: count },
    (_, i) => `async (sc, seen, given) => {${writeJob(first + i, inputs)}\n}`,
  );
  return copies.map((copy) => {
    const path = join(folder, `${copy}-jobs-${first}.cjs`);
    writeFileSync(path, `module.exports = [${sources.join(',\n')}];`);
    return createRequire(import.meta.url)(path);
  });
}

const TYPES = ['number', 'string', 'boolean', 'date', 'bigint', 'list', 'object'];
const FORMS_PER_JOB = 8;
const LINE = {
  string: ['row'],
  number: ['row.length', '(row.length / 2)', '(row.length - 5)'],
  list: ["row.split(';')"],
};

/**
 * Seeds in turn take every form of expression by itself, over one input after another. In a random job a form may never
 * meet the value that its guard is for.
 */
export function jobOfForms(seed, inputs) {
  const writer = new FunctionWriter(seedrandom(`forms ${seed}`));
  const formsOver = (scope) => TYPES.flatMap((type) => writer.formsOf(type, scope));
  const [json, , , csv, , parquet] = inputs.records;
  const cases = [
    ...inputs.lines.flatMap((source) => formsOver(LINE).map((form) => [source, form])),
    ...[json, csv, parquet].flatMap((source) => formsOver(RECORD_FIELDS('row')).map((form) => [source, form])),
  ];
  const jobs = Array.from({ length: FORMS_PER_JOB }, (_, i) => {
    const [source, form] = cases[(seed * FORMS_PER_JOB + i) % cases.length];
    return `await ${source}.map((row) => { try { return [${form()}]; } catch { return []; } }).collect()`;
  });
  return `${PRELUDE}\nconst rdds = [${jobs.join(',\n')}];\nreturn rdds;`;
}

const MIXED_MERGES = [
  '(a, b) => (a.m > b.m ? a : b)',
  '(a, b) => ({ m: a.m + b.m, s: a.s < b.s ? a.s : b.s, d: a.d > b.d ? a.d : b.d, is: a.is !== b.is })',
  '(a, b) => { if (b.is) a.s += b.s; else if (a.d !== day) a.d = day; else a.m++; return a; }',
  '(a, b) => ({ ...a, ...b, s: b.is ? b.m : a.s })',
];

function randomJob(seed, inputs) {
  const writer = new FunctionWriter(seedrandom(`job ${seed}`));
  const of = (type) => (scope) => writer.expression(type, scope, 3);
  const ROW = RECORD_FIELDS('row');
  const fn = (result, fallback, scope = ROW, parameters = 'row') =>
    writer.function(parameters, scope, result, fallback);
  const record = (scope) =>
    writer.pick([
      () => `{ n: ${of('number')(scope)}, s: ${of('string')(scope)}, o: ${of('object')(scope)} }`,
      () =>
        `{ m: ${of('number')(scope)}, d: ${of('date')(scope)}, b: ${of('bigint')(scope)}, l: ${of('list')(scope)} }`,
      () => writer.expression('object', scope, 1),
    ])();
  const FAILED = '{ s: error.message }';
  const key = (scope) =>
    writer.pick([
      of('string'),
      of('number'),
      of('bigint'),
      of('date'),
      (inner) => `[${of('string')(inner)}, ${of('number')(inner)}]`,
    ])(scope);
  const keyed = (rdd) =>
    `${rdd}.keyBy(${writer.chance(0.6) ? writer.pick(['(row) => row?.t', '(row) => row?.m']) : fn(key, "'failed'")})`;

  function source() {
    if (writer.chance(0.6)) return writer.pick(inputs.records);
    if (writer.chance(0.6)) {
      const scope = { string: ['line'], list: ["line.split(';')"] };
      return `${writer.pick(inputs.lines)}.map(${fn(record, FAILED, scope, 'line')})`;
    }
    const parse = writer.pick([
      'map(JSON.parse)',
      'filter((line) => line.length > 5).map((line) => JSON.parse(line))',
      'flatMap((line) => { try { return [JSON.parse(line)]; } catch { seen.add(1); return []; } })',
      `map((line) => { const row = JSON.parse(line); ${writer.body(ROW, record)} })`,
    ]);
    return `${writer.pick(inputs.jsonText)}.${parse}`;
  }

  const BOTH = { ...RECORD_FIELDS('a'), string: RECORD_FIELDS('b').string, object: ['a', 'b'], list: ['b?.l'] };
  const GROUP = {
    ...RECORD_FIELDS('rows[0]'),
    list: [
      'rows',
      'rows.map((row) => row.n)',
      'rows.filter((row) => row.m > 1).map(nameOf)',
      'rows.sort((a, b) => b.m - a.m).map((row) => row.s)',
    ],
  };
  const pushes = (scope) =>
    Array.from({ length: 3 }, () =>
      writer.pick([
        () => `list.push(${record(scope)});`,
        () => `if (${of('boolean')(scope)}) list.push(row, { n: list.push({ m: 1 }) });`,
        () => `for (const s of ${of('list')(scope)}) if (s) list.push({ s, o: ${writer.pick(['row', 'null'])} });`,
        () => `${of('list')(scope)}.forEach((s, n) => list.push({ s, n }));`,
        () =>
          `if (${of('boolean')(scope)}) return ${writer.pick(['list', '[]', '[row]', '[list.push(1)]', 'list.slice(1)'])};`,
        () => `{ const o = { n: 0 }; for (const s of ${of('list')(scope)}) { o.n++; list.push({ o }); } }`,
        () => `{ const o = { n: 0 }; list.push({ o }); if (${of('boolean')(scope)}) o.n = 5; }`,
        () => `${of('list')(scope)}.filter((s) => list.push({ s })).map((s) => list.push({ t: s }));`,
      ])(),
    ).join('\n');
  const SIDES = { number: ['a.n', 'a.m', 'b.n', 'b.m'], string: ['a.s', 'a.t', 'b.s', 'b.t'], object: ['a', 'b'] };
  const comparator = () =>
    writer.pick([
      () => '(a, b) => a.m - b.m || (a.s < b.s ? -1 : a.s === b.s ? 0 : 1)',
      () => '(a, b) => a.n - b.n',
      () => fn((scope) => `${writer.expression('number', scope, 2)} || 0`, '0', SIDES, 'a, b'),
    ])();
  /** A sort has no one right result unless its comparator is consistent. */
  function ordering() {
    const rank = writer.expression('number', { number: ['row.n', 'row.m'], string: ['row.s', 'row.t'] }, 2);
    return writer.pick([
      '(a, b) => (a.m || 0) - (b.m || 0) || (a.s < b.s ? -1 : a.s === b.s ? 0 : 1)',
      '(a, b) => (a.n || 0) - (b.n || 0)',
      `(a, b) => { const rank = (row) => { try { return Number(${rank}) || 0; } catch { return 0; } }; return rank(a) - rank(b) || 0; }`,
    ]);
  }
  const step = (rdd) =>
    writer.pick([
      () => `${rdd}.map(${fn(record, FAILED)})`,
      () => `${rdd}.map(${fn(record, FAILED)})`,
      () => `${rdd}.filter(${fn(of('boolean'), 'true')})`,
      () =>
        `${rdd}.filter((row) => row.${writer.pick(['m', 'n', 'b', 'd'])} ${writer.pick(['<', '>=', '==='])} ${writer.pick(['2', 'limit', 'day', 'big'])})`,
      () =>
        `${rdd}.flatMap(${fn((scope) => `${of('list')(scope)}.map((s) => ({ s, o: row, n: ${of('number')(scope)} }))`, `[${FAILED}]`)})`,
      () => `${rdd}.flatMap(${fn((scope) => `${of('boolean')(scope)} ? [row, ${record(scope)}] : []`, '[]')})`,
      () => `${rdd}.flatMap((row) => { const list = []; try { ${pushes(ROW)} } catch { list.push(0); } return list; })`,
      () =>
        `${rdd}.map((row) => ({ n: Number(row?.n), m: Number(row?.m), s: String(row?.s), t: String(row?.t) })).sortBy((row) => row, ${writer.chance(0.5)}, 2, ${ordering()})`,
      () => `${rdd}.zipWithIndex().map(([o, n]) => ({ n, o, s: o?.s }))`,
      () => `${rdd}.mapPartitions(function* (rows) { for (const row of rows) yield (${fn(record, FAILED)})(row); })`,
      () =>
        `${rdd}.${writer.pick(['repartition(3)', 'sortBy((row) => Number(row?.m))', 'cache()', 'sample(false, 0.7, 1)', `union(${source()})`])}`,
      () =>
        `${keyed(rdd)}.${writer.pick(['join', 'leftOuterJoin'])}(${keyed(`${source()}.sample(false, 0.1, 1)`)}).values().map(${fn(record, FAILED, BOTH, '[a, b]')})`,
      () => `${keyed(rdd)}.groupByKey().mapValues(${fn(record, FAILED, GROUP, 'rows')}).values()`,
    ])();

  const TOTALS = { number: ['a.n', 'a.m', 'b.n', 'b.m'], object: ['a', 'b'] };
  const total = (scope) =>
    writer.pick([
      `{ n: ${of('number')(scope)}, m: a.m + b.m }`,
      '{ n: a.n + b.n, m: a.m + 1 }',
      'a',
      'b',
      `a.m > 5 ? { m: 0, n: 1 } : (a.m += 0.1, a)`,
    ]);
  const mixed = (scope) =>
    `{ m: row.m, s: ${writer.pick(['row.t', of('string')(scope)])}, d: ${writer.pick(['new Date(row.m)', 'row.d', 'day'])}, is: row.m > 1 }`;
  const ending = (rdd) =>
    writer.pick([
      () => `${rdd}.collect()`,
      () => `${rdd}.map(${fn(of('any'), 'error.message')}).collect()`,
      () => `${rdd}.map(${fn(of('any'), 'error.message')}).collect()`,
      () => `${rdd}.${writer.pick(['count()', 'take(30)', 'values().count()', 'map((row) => row?.m).sum()'])}`,
      () =>
        `${writer.pick(inputs.records)}.${writer.pick(['top', 'takeOrdered'])}(${writer.pick([1, 3, 20])}, ${comparator()})`,
      () =>
        `${rdd}.sortBy(${writer.chance(0.5) ? '(row) => row?.n' : fn(key, "'failed'")}, ${writer.chance(0.5)}${writer.pick(['', '', ', 2, (a, b) => a - b'])}).take(${writer.pick([2, 20])})`,
      () =>
        `${keyed(rdd)}.mapValues(${fn((scope) => `{ n: ${of('number')(scope)}, m: 0.1 }`, '{ n: 0, m: 0 }')}).reduceByKey(${fn(total, 'a', TOTALS, 'a, b')}).collect()`,
      () =>
        `${keyed(rdd)}.mapValues((row) => row?.${writer.pick(['n', 'm', 'b'])}).reduceByKey((a, b) => ${writer.pick(['a + b', 'a > b ? a : b'])}).collect()`,
      () =>
        `${keyed(rdd)}.aggregateByKey([0, 0], ${fn((scope) => writer.pick([`[sum[0] + ${of('number')(scope)}, sum[1] + 1]`, '(sum[1] += row.n, sum)']), 'sum', { ...ROW, list: ['sum'] }, 'sum, row')}, (a, b) => a.map((x, i) => x + b[i])).collect()`,
      () => `${keyed(rdd)}.mapValues(${fn(mixed, '{ m: 0 }')}).reduceByKey(${writer.pick(MIXED_MERGES)}).collect()`,
      () => `${keyed(writer.pick(inputs.records))}.reduceByKey((a, b) => (a?.m > b?.m ? a : b)).collect()`,
      () =>
        `${keyed(rdd)}.combineByKey((row) => [row?.s], (list, row) => (list.push(row?.t), list), (a, b) => a.concat(b)).collect()`,
    ])();

  /** In a long function, one odd row after another sends the stage to its cautious code. A short one meets the guards. */
  function shortJob() {
    const isText = writer.chance(0.6);
    const scope = isText
      ? { string: ['row', "row.split(';')[0]"], number: ['row.length'], list: ["row.split(';')"] }
      : ROW;
    const type = writer.pick(isText ? ['string', 'list', 'number'] : ['bigint', 'list', 'boolean', 'any']);
    const f = `(row) => { try { return [${writer.expression(type, scope, writer.pick([1, 2]))}]; } catch { return []; } }`;
    return `await ${writer.pick(isText ? inputs.lines : inputs.records)}.map(${f}).collect()`;
  }
  if (writer.chance(0.25))
    return `${PRELUDE}\nconst rdds = [${Array.from({ length: 5 }, shortJob).join(',\n')}];\nreturn rdds;`;

  let rdd = source();
  for (let steps = 0; steps < 3 && writer.chance(0.55); steps++) rdd = step(rdd);
  // A second action wants other fields of the same shuffles.
  return `${PRELUDE}\nconst rdd = ${rdd};\nreturn [${writer.chance(0.2) ? `await ${ending('rdd')}, ` : ''}await ${ending('rdd')}];`;
}
