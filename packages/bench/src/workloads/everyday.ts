// Small reports on logs and exports, each written in another style.
import { type Activity, clicks, damagedActivity, PRODUCTS, skuOf } from '../data/text-files.js';
import { eachLine, salesCsv } from '../inputs.js';
import { add, addTo, append, sumOf, type Workload } from './workload.js';

interface Click {
  user: string;
  time: number;
  action: string;
}

const SESSION_GAP_MS = 30 * 60 * 1000;

function parseClick(line: string): Click {
  const [user, time, action] = line.split('\t');
  return { user, time: Number(time), action };
}

/** A session counts once, and once more for each purchase in it. */
function scoreSessions(visits: Click[]): number {
  visits.sort((a, b) => a.time - b.time);
  let score = 0;
  let last = -Infinity;
  for (const { time, action } of visits) {
    if (time - last > SESSION_GAP_MS) score++;
    if (action === 'buy') score++;
    last = time;
  }
  return score;
}

export const sessions: Workload = {
  name: 'sessions',
  description: "groupByKey of objects, then a sort and a loop over each user's clicks",
  rows: 3e6,
  recordedAnswer: 1_992_406,
  inputs: (rows) => [clicks(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map(parseClick)
      .keyBy((click) => click.user)
      .groupByKey()
      .mapValues(scoreSessions)
      .values()
      .sum(),
  async plain(_rows, file) {
    const users = new Map<string, Click[]>();
    await eachLine(file, (line) => {
      const click = parseClick(line);
      append(users, click.user, click);
    });
    return sumOf(users.values(), scoreSessions);
  },
};

/** Every tenth product is missing from it. */
function priceList(): Map<string, { cents: number }> {
  const listed = Array.from({ length: PRODUCTS }, (_, product) => product).filter((product) => product % 10 !== 0);
  return new Map(listed.map((product) => [skuOf(product), { cents: 100 + ((product * 37) % 9000) }]));
}

export const tsvLookup: Workload = {
  name: 'tsv-lookup',
  description: 'a TSV file by split and indexes, with prices from a captured Map',
  rows: 3e6,
  recordedAnswer: 3_117_576,
  inputs: (rows) => [clicks(rows)],
  kindling(sc, _rows, file) {
    const prices = priceList();
    return sc
      .textFile(file)
      .map((line) => line.split('\t'))
      .filter((cells) => cells.length === 6 && cells[2] !== 'view')
      .map((cells) => [cells[5].toLowerCase(), (prices.get(cells[3])?.cents ?? 0) * parseInt(cells[4], 10)])
      .reduceByKey(add)
      .map(([, cents]) => cents % 1_000_003)
      .sum();
  },
  async plain(_rows, file) {
    const [prices, totals] = [priceList(), new Map<string, number>()];
    await eachLine(file, (line) => {
      const cells = line.split('\t');
      if (cells.length !== 6 || cells[2] === 'view') return;
      addTo(totals, cells[5].toLowerCase(), (prices.get(cells[3])?.cents ?? 0) * parseInt(cells[4], 10));
    });
    return sumOf(totals.values(), (cents) => cents % 1_000_003);
  },
};

function tryParse(line: string): Activity | null {
  try {
    return JSON.parse(line);
  } catch {
    return null;
  }
}

const effortOf = (event: Activity): number => event.payload?.commits?.length ?? (event.payload?.issue?.title ? 5 : 1);

export const damagedJson: Workload = {
  name: 'damaged-json',
  description: 'JSON.parse within try and catch, where 1 line in 200 is cut short, and optional chains',
  rows: 600_000,
  recordedAnswer: 5_315_642,
  inputs: (rows) => [damagedActivity(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map(tryParse)
      .filter(Boolean)
      .map((event) => [event!.actor?.login ?? 'unknown', effortOf(event!)])
      .reduceByKey(add)
      .map(([, effort]) => effort ** 2 % 1000)
      .sum(),
  async plain(_rows, file) {
    const efforts = new Map<string, number>();
    await eachLine(file, (line) => {
      const event = tryParse(line);
      if (event) addTo(efforts, event.actor?.login ?? 'unknown', effortOf(event));
    });
    return sumOf(efforts.values(), (effort) => effort ** 2 % 1000);
  },
};

const monthOf = (day: Date): string => `${day.getUTCFullYear()}-${String(day.getUTCMonth() + 1).padStart(2, '0')}`;
const isWeekday = (day: Date): boolean => day.getUTCDay() % 6 !== 0;
const weighMonths = (months: Iterable<[string, number]>): number =>
  sumOf(months, ([month, cents]) => Number(month.slice(5)) * (cents % 1_000_003));

export const monthly: Workload = {
  name: 'monthly',
  description: 'sales by month from a CSV file with quotes, through new Date and flatMap',
  rows: 3e6,
  recordedAnswer: 18_471_934,
  inputs: (rows) => [salesCsv(rows)],
  async kindling(sc, _rows, file) {
    const months = await sc
      .csvFile(file)
      .flatMap((sale): [string, number][] => {
        const day = new Date(sale.day);
        return isWeekday(day) ? [[monthOf(day), Number(sale.quantity) * Number(sale.cents)]] : [];
      })
      .reduceByKey(add)
      .sortByKey()
      .collect();
    return weighMonths(months);
  },
  async plain(_rows, file) {
    const months = new Map<string, number>();
    await eachLine(file, (line) => {
      if (line.startsWith('id,')) return;
      // Only the last column has quotes.
      const cells = line.split(',');
      const day = new Date(cells[1]);
      if (isWeekday(day)) addTo(months, monthOf(day), Number(cells[5]) * Number(cells[6]));
    });
    return weighMonths(months);
  },
};
