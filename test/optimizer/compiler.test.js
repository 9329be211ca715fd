// What is compiled, and that the slow path and the sinks cannot be told from the ordinary loop.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { numbers } from '../support/engine.js';
import { runNode } from '../support/processes.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';
import { agreeOn, fileOf, useContextPair } from './support.js';

const pair = useContextPair();

const agree = (job, contexts = pair) => agreeOn(contexts, job);

const WORDS = numbers(100, (i) => `k${i % 5};${i}.5;2020-0${1 + (i % 9)}-15`);
const known = new Set(['k1']);
const scale = (x, by = 2) => x * by;

describe('steps', () => {
  test.each([
    (line) => {
      const [key, value] = line.split(';');
      return [key, Number(value)];
    },
    (line) => ({ month: new Date(line.split(';')[2]).getUTCMonth(), isKnown: known.has(line.slice(0, 2)) }),
    (line) =>
      line
        .split(';')
        .map(parseFloat)
        .filter((x) => x > 0)
        .reduce((sum, x) => sum + scale(x), 0),
    (line) => {
      let digits = 0;
      for (let i = 0; i < line.length; i++) if (line.charCodeAt(i) < 58) digits++;
      switch (digits % 3) {
        case 0:
          return null;
        default:
          return `${digits}`;
      }
    },
    (line) => {
      const row = { key: line.substring(0, line.indexOf(';')), count: 0 };
      if (line.endsWith('15')) row.count++;
      row.extra = 1n;
      return { ...row, last: true };
    },
  ])('%s is compiled for every row', async (f) => {
    const path = fileOf(WORDS);
    expect(await agree((sc) => sc.textFile(path).map(f).collect())).toMatchObject({ compiled: 100, slow: 0 });
    expect(pair.optimized.textFile(path).map(f).explain()).toMatch(/map .*\[compiled\]/);
  });

  test('a RegExp that is written in a function is a new one for each row', async () => {
    const path = fileOf(WORDS);
    const countPatterns = (rows) => [new Set(Array.from(rows, ([pattern]) => pattern)).size];
    const job = (sc) =>
      sc
        .textFile(path, 1)
        .map((line) => [/k/, line])
        .mapPartitions(countPatterns)
        .sum();
    expect((await agree(job)).outcome).toContain('result: 100,');
    const matches = (sc) =>
      sc
        .textFile(path)
        .map((line) => [/k(.)/.exec(line), line.length])
        .mapPartitions((rows) => rows)
        .count();
    expect(await agree(matches)).toMatchObject({ compiled: 100, slow: 0 });
  });

  test('joined strings may be mixed with others', async () => {
    const path = fileOf(WORDS);
    const job = (sc) =>
      sc
        .textFile(path)
        .flatMap((line) => [`${line}é${line.length}`, 'end'])
        .collect();
    expect(await agree(job)).toMatchObject({ compiled: 100, slow: 0 });
  });

  test('a row that does not fit takes the slow path, in its place', async () => {
    const path = fileOf(WORDS.with(40, 'odd').with(41, ''));
    const job = (sc, seen) =>
      sc
        .textFile(path, 1)
        .map((line) => {
          if (!line.includes(';')) seen.add(1);
          return line.split(';').length;
        })
        .collect();
    expect(await agree(job)).toMatchObject({ compiled: 98, slow: 2, outcome: expect.stringContaining('seen: 2') });
  });

  test('pieces that are often missing stop being slow', async () => {
    const path = fileOf(numbers(1000, (i) => (i % 2 ? 'a;b' : 'a')));
    expect(
      (
        await agree((sc) =>
          sc
            .textFile(path, 1)
            .map((line) => line.split(';')[1] ?? 'none')
            .collect(),
        )
      ).slow,
    ).toBeLessThan(20);
  });

  test('a stage whose guards keep failing stops trying', async () => {
    const path = fileOf(numbers(4000, String));
    const job = (sc, seen) =>
      sc
        .textFile(path, 1)
        .map((line) => (line.length < 4 ? seen.add(1) : line.length))
        .collect();
    expect(await agree(job)).toMatchObject({ compiled: 0, slow: 4000 });
  });

  test('an error comes from the ordinary function, after the rows before it', async () => {
    const path = fileOf(['{"a":{"b":1}}', '{"a":{"b":2}}', '{"a":null}', '{"a":{"b":4},"unread":tru}']);
    const values = (sc) =>
      sc
        .textFile(path, 1)
        .map(JSON.parse)
        .map((row) => row.a.b);
    expect(await agree((sc) => values(sc).take(2))).toMatchObject({ compiled: 2 });
    expect((await agree((sc) => values(sc).collect())).outcome).toMatch(
      /Cannot read properties of null.*place: '\d+:\d+'/s,
    );
    expect((await agree((sc) => sc.textFile(path, 1).map(JSON.parse).count())).outcome).toContain('SyntaxError');
  });

  test('a row may become more rows than a batch holds', async () => {
    const path = fileOf([3000, 3000, 10_000, 1].map((count) => numbers(count, (i) => i % 10).join(' ')));
    await agree((sc) =>
      sc
        .textFile(path, 1)
        .flatMap((line) => line.split(' '))
        .zipWithIndex()
        .filter(([, i]) => i % 97 === 0)
        .collect(),
    );
  });

  test.each([
    [
      'twice in a row',
      (rows) => rows.map((row) => [row, row]).mapPartitions((all) => [...all].map(([a, b]) => a === b)),
    ],
    ['in several rows', (rows) => rows.flatMap((row) => [1, 2].map(() => row)).map((row) => ++row.a)],
    [
      'that was captured',
      (rows) => {
        const shared = new Map([[1, { uses: 0 }]]);
        return rows
          .map((row) => [shared.get(row.a), shared.get(row.a).uses])
          .map(([object, uses]) => [uses, object.uses++]);
      },
    ],
  ])('an object %s stays one object', async (_, build) => {
    const path = fileOf(numbers(20, () => '{"a":1}'));
    await agree((sc) => build(sc.jsonLines(path, 1)).collect());
  });

  test('a getter of a row runs once', async () => {
    const job = (sc, seen) => {
      class Counted {
        get value() {
          seen.add(1);
          return 1n;
        }
      }
      return sc
        .parallelize([new Counted()], 1)
        .map((row) => {
          try {
            return { sum: row.value + 1 };
          } catch {
            return 0;
          }
        })
        .collect();
    };
    expect((await agree(job)).outcome).toContain('seen: 1');
  });
});

describe('what is known of a function stays true', () => {
  // The byte-order mark before a line sends it past the scanner, and so past a filter that the reader tries first.
  const LINES = numbers(12, (i) => `${i === 2 ? '\uFEFF' : ''}{"a":${i},"text":"err","inner":{"b":${i}}}`);
  const isOn = false;
  const shared = { inner: { uses: 0 } };
  const global = /err/g;
  const sticky = /e/y;
  const day = new Date(0);

  test.each([
    (lines) => lines.filter((line) => !isOn || JSON.parse(line).a > 3).map(JSON.parse),
    (lines) => lines.map((line) => (isOn ? JSON.parse(line).a : JSON.parse(`${line}`).text)),
    (lines) =>
      lines.flatMap((line) => {
        const found = [];
        if (line.length > 3) return found.push(1) > 0 ? [2] : [3];
        return found;
      }),
  ])('for lines: %s', async (build) => {
    const path = fileOf(LINES.map((line) => line.trim()));
    await agree((sc) => build(sc.textFile(path, 1)).collect());
  });

  test.each([
    (rows) => rows.filter((row) => global.test(row.text)),
    (rows) => rows.filter((row) => row.text.match(sticky)),
    (rows) => rows.map((row) => ({ found: row.a % 2 ? global.test(row.text) : row.text.replace(global, '') })),
    (rows) =>
      rows.filter((row) => {
        row.shared = shared;
        return row.shared.inner.uses++ % 2 === 0;
      }),
    (rows) =>
      rows.map((row) => {
        if (row.a % 3 === 0) {
          row.shared = shared;
          row.shared.inner.uses++;
        }
        return { uses: shared.inner.uses };
      }),
    (rows) =>
      rows
        .map((row) => (row.a % 4 ? { shared: null, uses: shared.inner.uses } : { shared, uses: 0 }))
        .map((row) => (row.shared ? ++row.shared.inner.uses : row.uses)),
    (rows) =>
      rows
        .map((row) => (row.a % 4 ? { day: null, time: +day } : { day, time: 0 }))
        .map((row) => (row.day ? row.day.setTime(+row.day + 1) : row.time)),
  ])('for captured values that change: %s', async (build) => {
    const path = fileOf(LINES);
    await agree((sc) => build(sc.jsonLines(path, 1)).collect());
  });

  test('for a broadcast that a later step changes', async () => {
    const path = fileOf(WORDS);
    const job = (sc) => {
      const met = sc.broadcast(new Set());
      return sc
        .textFile(path, 1)
        .map((line) => line.slice(0, 2))
        .filter((key) => !met.value.has(key))
        .map((key) => met.value.add(key).size)
        .collect();
    };
    expect((await agree(job)).outcome).toContain('[ 1, 2, 3, 4, 5 ]');
  });

  test.each([
    ([, row]) => !(row.year === 2025 ? NaN : 1),
    ([, ...rest]) => rest.year === undefined,
    ([, row]) => undeclared && row.year === 1,
  ])('for the folders that a filter rules out: %s', async (keeps) => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'year=2025'));
    writeFileSync(join(folder, 'year=2025', 'rows.jsonl'), '{"a":1}\n');
    await agree((sc) => sc.jsonLines(folder, { withPath: true }).filter(keeps).collect());
  });
});

describe('a field is read', () => {
  const rowsOf = (sc) => sc.jsonLines(fileOf(['{"a":{"b":1},"i":5,"x":1,"undefined":2}']));

  test('by a method of an instance that is named like one of arrays', async () => {
    class Printer {
      filter(f) {
        return JSON.stringify(f());
      }
    }
    const job = (sc) =>
      rowsOf(sc)
        .map((row) => ({ printer: new Printer(), a: row.a }))
        .map((row) => row.printer.filter(() => row.a))
        .collect();
    expect((await agree(job)).outcome).toContain('{"b":1}');
  });

  test('under the name that a failed look-up gives', async () => {
    const names = ['x'];
    const job = (sc) =>
      rowsOf(sc)
        .map((row) => row[names[row.i]])
        .collect();
    expect((await agree(job)).outcome).toContain('[ 2 ]');
  });
});

describe('combiners', () => {
  const spilling = useContextPair({ memoryLimit: 0 });
  // More keys than the map side's table holds, so that where it is emptied shows in the last digits.
  const keyed = (sc, rows) =>
    sc.range(0, rows, 1, 1).map((i) => [`k${(i * 7919) % (i % 3 ? 300_000 : 50)}`, { sum: i / 7, rows: 1 }]);
  const digest = (rdd) => rdd.filter(([key]) => key.length < 4).collect();

  test('sums are grouped alike when the table fills up', async () => {
    const job = (sc) =>
      digest(keyed(sc, 500_000).reduceByKey((a, b) => ({ sum: a.sum + b.sum, rows: a.rows + b.rows })));
    expect((await agree(job)).compiled).toBeGreaterThanOrEqual(500_000);
  });

  test('there is one combiner per key when the table spills', async () => {
    const add = (total, { sum }) => [total[0] * 0.5 + sum, total[1] + 1];
    await agree((sc) => digest(keyed(sc, 60_000).aggregateByKey([0, 0], add, (a) => a)), spilling);
  });

  test.each([
    ['changes its shape', (a, b) => (a.n > 30 ? { n: 0, note: 'reset' } : { ...a, n: a.n + b.n })],
    ['changes the order of its keys', (a, b) => (a.n > 30 ? { m: a.m, n: 1 } : { n: a.n + b.n, m: a.m })],
    ['stops being a number', (a, b) => ({ n: a.n > 30 ? 'many' : a.n + b.n, m: -0 })],
    ['is changed in place', (a, b) => Object.assign(a, { n: a.n + b.n })],
    ['leaves the safe integers', (a, b) => ({ n: a.n, m: a.m * 3n + b.m })],
  ])('a combiner that %s', async (_, merge) => {
    const path = fileOf(numbers(300, (i) => `${i % 4},${i % 3}`));
    const rows = (sc) =>
      sc.csvFile(path, { minPartitions: 2, header: ['n', 'm'], columns: { n: 'number', m: 'bigint' } });
    await agree((sc) =>
      rows(sc)
        .keyBy(({ n }) => (n === 3 ? [n] : `${n}`))
        .reduceByKey(merge)
        .collect(),
    );
    await agree((sc) =>
      rows(sc)
        .keyBy(({ n }) => `${n}`)
        .reduceByKey(merge)
        .collect(),
    );
  });
});

describe('a built-in that has been patched is called', () => {
  test.each([
    ['Math.abs', () => Object.assign(Math, { abs: Math.sign }), (row) => Math.abs(row.a), -1],
    [
      'a method',
      () => Object.assign(String.prototype, { substr: () => 'patched' }),
      (row) => ({ s: row.s.substr(1) }),
      { s: 'patched' },
    ],
    [
      'JSON.parse',
      () =>
        Object.assign(JSON, {
          parse: new Proxy(JSON.parse, { apply: (parse, _, [text]) => (text === '{}' ? { a: 9 } : parse(text)) }),
        }),
      (row) => JSON.parse(row.s).a,
      9,
    ],
    [
      'a getter that all objects inherit',
      () =>
        Object.defineProperty(Object.prototype, 'twice', {
          get() {
            return 2 * this.a;
          },
        }),
      (row) => row.twice,
      -10,
    ],
  ])('%s', (_, patch, f, expected) =>
    withContext({ parallelism: 1, setup: () => void patch() }, async (sc) => {
      const path = fileOf(numbers(60_000, () => '{"a":-5,"s":"{}"}'));
      expect(await sc.jsonLines(path).map(f).distinct().collect()).toEqual([expected]);
    }),
  );
});

describe('fields that are read out of sight', () => {
  class Library {
    reduce(f, start, list) {
      return list.reduce(f, start);
    }
    filter(query) {
      return query().x;
    }
  }
  const library = new Library();
  const callable = Object.assign(() => 0, { reduce: (list, f, start) => list.reduce(f, start) });
  const add = (a, b) => a + b;
  const rowsIn = (sc) => sc.jsonLines(fileOf(['{"a":{"x":1},"b":{"x":2},"n":10,"list":[3,4]}']));

  test.each([
    [(row) => library.reduce(add, 0, row.list), 7],
    [(row) => callable.reduce(row.list, add, row.n), 17],
    [(row) => library.filter(() => row.a), 1],
  ])('%s calls no method of arrays', async (f, expected) => {
    expect(await rowsIn(pair.optimized).map(f).collect()).toEqual([expected]);
  });

  test('an array that is in a row twice is reordered in both places', async () => {
    const firsts = rowsIn(pair.optimized)
      .map((row) => {
        const both = [row.a, row.b];
        return [both, both];
      })
      .map(([one, same]) => one.reverse() && same[0].x);
    expect(await firsts.collect()).toEqual([2]);
  });
});

describe('what users see', () => {
  const context = useContext({ parallelism: 1 });

  test('explain() names the expression that stops a function', () => {
    const seen = context().accumulator(0);
    const text = context()
      .range(0, 3)
      .map((x) => (x < 0 ? seen.add(1) : x))
      .map((x) => x + Math.random())
      .map((x) => x + 1)
      .explain();
    expect(text).toMatch(/\[compiled, with a slow path for `seen` at .*compiler\.test\.js:\d+\]/);
    expect(text).toMatch(/\[not compiled: `Math.random\(\)` at .*compiler\.test\.js:\d+\]/);
    expect(text).toMatch(/\[not compiled: an earlier step is not\]/);
  });

  test('explain() calls a combiner compiled only if it may be made of numbers', () => {
    const pairs = context()
      .range(0, 3)
      .map((x) => [x, x]);
    const first = (a) => a;
    for (const rdd of [pairs.reduceByKey((a, b) => `${a};${b}`), pairs.aggregateByKey(new Set(), first, first)])
      expect(rdd.explain()).toContain('[shuffle] [not compiled: it gives no number');
    for (const rdd of [pairs.reduceByKey((a, b) => a + b), pairs.aggregateByKey([0], ([n], x) => [n + x], first)])
      expect(rdd.explain()).toContain('[shuffle] [compiled]');
  });

  test('the report names the fields and counts the slow rows, and NODE_DEBUG prints the code', async () => {
    const cwd = scratchProject({
      'rows.jsonl': `${'{"a":1,"b":2}\n'.repeat(70_000)}null\n`,
      'main.mjs': `
        import { readFileSync } from 'node:fs';
        import { createContext } from 'kindling-rdd';
        const sc = createContext({ parallelism: 1 });
        await sc.textFile('rows.jsonl').map(JSON.parse).filter((row) => row?.a > 0).count();
        await sc.writeReport('report.html');
        console.log(readFileSync('report.html', 'utf8'));`,
    });
    const { stdout, stderr } = await runNode(['main.mjs'], { cwd, env: { ...process.env, NODE_DEBUG: 'kindling' } });
    expect(stdout).toContain('map at main.mjs:5 parses only a');
    expect(stdout).toContain('70,000 rows compiled, 1 on the slow path');
    expect(stderr).toMatch(/compiled map, filter\nreturn function steps\(/);
  });

  test('a small job is not compiled', async () => {
    const ended = new Promise((resolve) => context().on('jobEnd', resolve));
    await context()
      .textFile(fileOf(WORDS))
      .map((line) => line.split(';')[0])
      .collect();
    expect((await ended).metrics).toMatchObject({ rowsIn: 100, compiledRows: 0 });
  });
});
