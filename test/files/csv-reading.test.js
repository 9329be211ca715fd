import { gzipSync } from 'node:zlib';
import { taskContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, fileOf, latin1, newFolder, utf16, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, maxAttempts: 2 });
const read = (content, options) => context().csvFile(fileOf(content, 'input.csv'), options).collect();
const column = async (type, values, options) => {
  const text = `id,x\n${values.map((value, i) => `${i},"${value}"\n`).join('')}`;
  return (await read(text, { columns: { x: type }, ...options })).map(({ x }) => x);
};

describe('a table as spreadsheets save it', () => {
  const clean = 'name,price,day\nZoë,1234.5,2025-03-04\nBo,-7,2025-12-25\n';
  const columns = { price: 'number', day: 'date' };
  const rows = [
    { name: 'Zoë', price: 1234.5, day: new Date('2025-03-04') },
    { name: 'Bo', price: -7, day: new Date('2025-12-25') },
  ];
  const layouts = {
    clean,
    semicolons: clean.replaceAll(',', ';'),
    pipes: clean.replaceAll(',', '|'),
    'Unicode text': utf16(`\ufeff${clean.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`),
    'Windows-1252': latin1(clean),
    gzip: gzipSync(`Title\n${clean}`),
    'CR, without a last one': clean.trim().replaceAll('\n', '\r'),
    'sep=': `\ufeffsep=;\r\n${clean.replaceAll(',', ';')}`,
    'a title': `Sales\n${clean}`,
    'a padded title': `Sales,,\n,,\n${clean}`,
    'a title with a comma': `Sales, 2025\n\n${clean.replaceAll(',', ';')}`,
    'export details': `Report,Sales\nExported,today\n\n${clean}`,
    'empty rows': `\n${clean.replace('Bo', '\n,,\n  \nBo')},,\n\x1a`,
    'empty columns': clean.replaceAll('\n', ',,\n'),
    'all quoted': clean.replace(/[^,\n]+/g, '"$&"'),
    'spaces after commas': clean.replaceAll(',', ', '),
  };

  test.each(Object.keys(layouts))('with %s', async (name) => {
    watchWarnings();
    for (const minPartitions of [1, 9]) expect(await read(layouts[name], { columns, minPartitions })).toEqual(rows);
    expect(await read(layouts[name])).toEqual(await read(clean));
  });

  test.each([
    ['other spellings of the names', clean.replace('price,day', ' PRICE ,Day')],
    ['German formats', 'name;price;day\nZoë;1.234,5;04.03.2025\nBo;-7;25.12.2025\n'],
    ['American formats', 'name,price,day\nZoë,"$1,234.50",3/4/25\nBo,($7.00),12/25/25\n'],
    ['group names above the header', `Who,What,\n${clean}`],
  ])('with %s', async (_, text) => {
    watchWarnings();
    expect(await read(text, { columns })).toEqual(rows);
  });

  test('says what it took for a title, renamed, or takes for totals', async () => {
    const warnings = watchWarnings();
    expect(await read('Sales\n,a,a\nx,1,2\nTotal,1,2\n')).toEqual([
      { _c0: 'x', a: '1', a_2: '2' },
      { _c0: 'Total', a: '1', a_2: '2' },
    ]);
    expect(warnings.map(({ code }) => code).sort()).toEqual(['RENAMED_COLUMN', 'SKIPPED_TITLE', 'TOTALS_ROW']);
  });

  test('says when a row looks like units', async () => {
    const warnings = watchWarnings();
    expect(await read('name,mass\n,kg\nBo,7\nAl,8\n')).toHaveLength(3);
    expect(warnings).toEqual([failure('UNITS_ROW', /line 2 /)]);
  });

  test('one column is not taken for a title', async () => {
    expect(await read('name\nAda\nBo\na|b\n')).toEqual([{ name: 'Ada' }, { name: 'Bo' }, { name: 'a|b' }]);
    await expect(read('name\nAda\nBo,extra\n')).rejects.toMatchObject(failure('BAD_INPUT', /line 3: it has 2/));
  });

  test('each file has its own header', async () => {
    const dir = scratchFolder({ 1: 'a,b\n1,2\n', 2: 'b;a\n4;3\n', 3: 'a,b\n', 4: '\n' });
    expect(await context().csvFile(dir).collect()).toEqual([
      { a: '1', b: '2' },
      { a: '3', b: '4' },
    ]);
  });

  test.each([
    ['a,b\n5" nail,"Big" Joe\n', undefined, [{ a: '5" nail', b: '"Big" Joe' }]],
    ['a,b\n"say "hi" now", x \n', undefined, [{ a: 'say "hi" now', b: ' x ' }]],
    ['a,b\n x ," y "\n', { trim: true }, [{ a: 'x', b: ' y ' }]],
    ['a,b\n"x\\"y\\\\",1\n', { escape: '\\' }, [{ a: 'x"y\\', b: '1' }]],
    ['a\tb\n"x\t1\n', { quote: false }, [{ a: '"x', b: '1' }]],
    [
      'id,tags\n1,a|b|c\n2,d|e|f\n',
      undefined,
      [
        { id: '1', tags: 'a|b|c' },
        { id: '2', tags: 'd|e|f' },
      ],
    ],
    ['1,2\n', { header: ['a', 'b'] }, [{ a: '1', b: '2' }]],
    ['1,2\n', { header: false }, [{ _c0: '1', _c1: '2' }]],
    ['1;2,5\n', { header: false, columns: { a: 'string', b: 'number' } }, [{ a: '1', b: 2.5 }]],
    ['x,y\na:b\n1\n', { skipLines: 1, delimiter: ':', padRows: true }, [{ a: '1', b: '' }]],
    ['x\n1,5\n2\n', { columns: { x: 'number' } }, [{ x: 1.5 }, { x: 2 }]],
    ['"a"":1}),(\\",`b\n1,2\n', undefined, [{ 'a":1}),(\\': '1', '`b': '2' }]],
    ['__proto__,b\n1,2\n', undefined, [JSON.parse('{"__proto__":"1","b":"2"}')]],
  ])('%j with %j', async (text, options, expected) => {
    expect(await read(text, options)).toEqual(expected);
  });
});

describe('typed columns', () => {
  test('numbers', async () => {
    const spelled = {
      ' 1 ': 1,
      '-0': -0,
      '': null,
      '1E+03': 1000,
      '.5': 0.5,
      '1,234,567': 1234567,
      "1'234.5": 1234.5,
      '12,34,567': 1234567,
      '−3': -3,
      '3-': -3,
      '12.5%': 0.125,
      '１２': 12,
      NaN: Number.NaN,
      '-inf': -Infinity,
      0.30000000000000004: 0.1 + 0.2,
      '1,234': 1234,
    };
    expect(await column('number', Object.keys(spelled))).toEqual(Object.values(spelled));
    expect(await column('number', ['1.234', '1\u00a0234,5'])).toEqual([1234, 1234.5]);
    expect(await column('number', ['1.234'])).toEqual([1.234]);
    expect(await column('number', ['1,234'], { decimal: ',' })).toEqual([1.234]);
    expect(await column('number', ['n/a'], { nullValues: ['n/a'] })).toEqual([null]);
    expect(await column('bigint', ['9007199254740993', '12.0', ''])).toEqual([9007199254740993n, 12n, null]);
    expect(await column('boolean', ['TRUE', 'no', '1', ''])).toEqual([true, false, true, null]);
  });

  test('dates, in UTC unless they name a zone', async () => {
    const days = [
      '2025/3/4',
      '20250304',
      '4 Mar 2025',
      '04-Mar-25',
      'Tuesday, March 4th, 2025',
      '2025年3月4日',
      '04.03.2025',
    ];
    expect(await column('date', days)).toEqual(days.map(() => new Date('2025-03-04')));
    const times = [
      '2025-03-04 13:05',
      '2025-03-04T14:05:00+01:00',
      '4 Mar 2025 1:05:00 PM',
      '2025-03-04T13:05:00.000Z',
    ];
    expect(await column('date', times)).toEqual(times.map(() => new Date('2025-03-04T13:05Z')));
    expect(await column('date', ['03/04/2025'], { dateOrder: 'dmy' })).toEqual([new Date('2025-04-03')]);
    expect(await column('date', ['0050-01-01'])).toEqual([new Date('0050-01-01')]);
  });

  test.each([
    ['number', ['0x10', '1,2,3', '12 kg', '#N/A', '10²', '-', '1e999', '9007199254740993']],
    ['date', ['2025-02-30', '13/13/2025', '45720', '2025-03-04 25:00', 'soon']],
    ['boolean', ['maybe']],
    ['bigint', ['1.5']],
  ])('what is no %s is a bad row', async (type, values) => {
    for (const value of values) {
      await expect(column(type, [value]), value).rejects.toMatchObject(failure('BAD_INPUT', /line 2: .* column 'x'/));
    }
  });

  test('what is ambiguous names its option, and is never skipped', async () => {
    const skip = { badRows: 'skip' };
    await expect(column('date', ['03/04/2025'], skip)).rejects.toMatchObject(failure('BAD_INPUT', /dateOrder/));
    await expect(column('number', ['1,234'], skip)).rejects.toMatchObject(failure('BAD_INPUT', /decimal/));
    await expect(read('a;b,c\n1;2,3\n')).rejects.toMatchObject(failure('BAD_INPUT', /delimiter/));
    await expect(read('Who,,What\nname,age,job\nBo,7,cook\n')).rejects.toMatchObject(
      failure('BAD_INPUT', /skipLines: 1/),
    );
    await expect(read('a,b\n', { columns: { c: 'date' } })).rejects.toMatchObject(
      failure('BAD_INPUT', /no column 'c'/),
    );
  });
});

describe('what could be misread', () => {
  test.each([
    'Tue Mar 04 2025 14:00:00 GMT+0100 (Central European Standard Time)',
    'Tue Mar  4 13:00:00 2025',
    'Tue Mar 04 13:00:00 UTC 2025',
    '04/Mar/2025:08:00:00 -0500',
    '20250304T130000Z',
    '2025-03-04 14:00:00 +0100 CET',
    '2025-03-04T14:00+01:00[Europe/Paris]',
    '2025-03-04 14:00 GMT+1',
    'March 4, 2025 1 PM',
    '4 Mar 2025 1:00 p.m.',
  ])('the time %s', async (text) => {
    expect(await column('date', [text])).toEqual([new Date('2025-03-04T13:00Z')]);
  });

  test('a short year that may come first', async () => {
    const days = ['25/03/04', '25/12/31'];
    await expect(column('date', days)).rejects.toMatchObject(failure('BAD_INPUT', /dateOrder: 'ymd'/));
    expect(await column('date', days, { dateOrder: 'ymd' })).toEqual([new Date('2025-03-04'), new Date('2025-12-31')]);
    expect(await column('date', ['24/03/25', '25/03/25'])).toEqual([new Date('2025-03-24'), new Date('2025-03-25')]);
  });

  describe('a decimal mark that changes after the first megabyte', () => {
    const options = { columns: { x: 'number' }, badRows: 'skip', minPartitions: 3 };
    const valuesIn = async (early, late) => {
      const text = `x\tpad\n${`${early}\t${'p'.repeat(4000)}\n`.repeat(300)}${late.map((x) => `${x}\tp`).join('\n')}`;
      return (await read(text, options)).slice(299).map(({ x }) => x);
    };

    test.each([
      ['1.5', ['2,5', '1,234']],
      ['1,5', ['1.234', '2.5']],
      ['1,5', ['1.234', '2.50000000000000001']],
      ['1.234', ['1.234.567']],
      ['7', ['1.234', '2,5']],
    ])('is an error if a value then has two readings: %s, %j', async (early, late) => {
      await expect(valuesIn(early, late)).rejects.toMatchObject(failure('BAD_INPUT', /another decimal mark/));
    });

    test('passes if none has', async () => {
      expect(await valuesIn('1.5', ['2,5', '3.5'])).toEqual([1.5, 2.5, 3.5]);
      expect(await valuesIn('7', ['2.5', '1.234'])).toEqual([7, 2.5, 1.234]);
    });
  });

  test('a column without a name is saved with a warning, and can be asked for', async () => {
    const warnings = watchWarnings();
    const [rows, out] = [[{ a: 'x', '': 1 }], newFolder()];
    await context().parallelize(rows, 1).saveAsCsv(out);
    expect(warnings).toEqual([failure('RENAMED_COLUMN', /'_c1'/)]);
    expect(
      await context()
        .csvFile(out, { columns: { '': 'number' } })
        .collect(),
    ).toEqual(rows);
  });

  test('a point beside a column of strings with decimal commas', async () => {
    const columns = { x: 'number' };
    await expect(read('x\ty\n1.234\t2,5\n', { columns })).rejects.toMatchObject(failure('BAD_INPUT', /decimal/));
    expect(await read('x\ty\n1.234\ta,b\n', { columns })).toEqual([{ x: 1.234, y: 'a,b' }]);
  });

  test('numbers at the edges', async () => {
    expect(await column('number', [' $-   ', '- €', '0.0e5', '9007199254740992.0'])).toEqual([0, 0, 0, 2 ** 53]);
    for (const text of ['9007199254740993.0', '1e-400'])
      await expect(column('number', [text])).rejects.toMatchObject(failure('BAD_INPUT', /would change/));
  });

  test('a header whose second name is empty is no title', async () => {
    expect(await read('name,\nAl,1\nBo,2\n')).toEqual([
      { name: 'Al', _c1: '1' },
      { name: 'Bo', _c1: '2' },
    ]);
  });

  test('a repeated header is pointed out', async () => {
    const warnings = watchWarnings();
    expect(await read('a,b\n1,b\n')).toHaveLength(1);
    expect(warnings).toEqual([]);
    expect(await read('a,b\n1,2\n\ufeffa,b\n3,4\n')).toHaveLength(3);
    expect(warnings).toEqual([failure('REPEATED_HEADER', /joined/)]);
  });

  test('names that are numbers give no order', async () => {
    const columns = { id: 'number', 2024: 'number' };
    await expect(read('1,2\n', { header: false, columns })).rejects.toMatchObject(
      failure('BAD_INPUT', /option header/),
    );
    expect(await read('1,2\n', { header: ['id', '2024'], columns })).toEqual([{ id: 1, 2024: 2 }]);
  });

  test('an archive that is cut off at its start', async () => {
    const count = async () => context().csvFile(fileOf('', 'input.csv.gz')).count();
    await expect(count()).rejects.toMatchObject(failure('BAD_INPUT', /input.csv.gz.*cut off/));
  });

  test('a saved row of only an end-of-file character', async () => {
    const rows = [
      { a: '\x1a', b: '' },
      { a: '', b: '' },
    ];
    const dir = newFolder();
    await context().parallelize(rows, 1).saveAsCsv(dir);
    expect(await context().csvFile(dir).collect()).toEqual(rows);
  });
});

describe('bad rows', () => {
  const text = `a,b\n${'"two\nlines",1\n'.repeat(50)}x,1,extra\nshort\ny,2\n`;

  test.each([1, 4, 30])('fail with their file, line and text (%i partitions)', async (minPartitions) => {
    const rows = context().csvFile(fileOf(text.replace('short\n', ''), 'input.csv'), minPartitions);
    await expect(rows.count()).rejects.toMatchObject(failure('BAD_INPUT', /input.csv, line 102: it has 3 .*x,1,extra/));
    expect(await rows.take(10)).toHaveLength(10);
  });

  test('are skipped and counted once, through retries and a sort', async () => {
    const warnings = watchWarnings();
    const skipped = context().accumulator(0);
    for (const options of [{}, { skipped }]) {
      const rows = context().csvFile(fileOf(text), { badRows: 'skip', minPartitions: 5, ...options });
      const flaky = rows.mapPartitions((items) => {
        const all = [...items];
        if (taskContext().attempt === 0) throw new Error('once');
        return all;
      });
      expect(await flaky.sortBy(({ a }) => a).collect()).toHaveLength(51);
    }
    expect(skipped.value).toBe(2);
    expect(warnings).toEqual([failure('SKIPPED_ROWS', /skipped 2 .*line 102/)]);
  });

  test('a quote that is never closed is named, and bounded', async () => {
    const open = `a,b\n1,"oops\n${'2,fine\n'.repeat(50_000)}`;
    for (const minPartitions of [1, 4]) {
      await expect(read(open, { minPartitions })).rejects.toMatchObject(failure('BAD_INPUT', /line 2: a quote/));
      const limited = read(open, { minPartitions, maxLineBytes: 1000, badRows: 'skip' });
      await expect(limited).rejects.toMatchObject(failure('TOO_LARGE', /line 2: .*maxLineBytes/));
    }
  });
});
