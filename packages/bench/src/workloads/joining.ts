import { type EventRow, eachLine, events, type UserRow, users } from '../inputs.js';
import { mix } from '../mix.js';
import { add, append, type Workload } from './workload.js';

export const join: Workload = {
  name: 'join',
  description: 'join of JSON events with a tenth as many users, then reduceByKey',
  rows: 2e6,
  recordedAnswer: 26_359_529,
  inputs: (rows) => [events(rows), users(rows)],
  kindling(sc, _rows, eventFile, userFile) {
    const eventRows = sc.textFile(eventFile).map((line): EventRow => JSON.parse(line));
    const userRows = sc.textFile(userFile).map((line): UserRow => JSON.parse(line));
    return eventRows
      .keyBy((event) => event.user)
      .join(userRows.keyBy((user) => user.user))
      .map(([, [event, user]]) => [user.country, event.ms * user.age])
      .reduceByKey(add)
      .map(([, sum]) => sum % 1_000_003)
      .reduce(add);
  },
  async plain(_rows, eventFile, userFile) {
    const usersByName = new Map<string, UserRow[]>();
    await eachLine(userFile, (line) => {
      const user: UserRow = JSON.parse(line);
      append(usersByName, user.user, user);
    });
    const sums = new Map<string, number>();
    await eachLine(eventFile, (line) => {
      const event: EventRow = JSON.parse(line);
      for (const user of usersByName.get(event.user) ?? []) {
        sums.set(user.country, (sums.get(user.country) ?? 0) + event.ms * user.age);
      }
    });
    return [...sums.values()].reduce((answer, sum) => answer + (sum % 1_000_003), 0);
  },
};

const ROUNDS = 10;
const LINKS_PER_PAGE = 10;

export const pagerank: Workload = {
  name: 'pagerank',
  description: `${ROUNDS} rounds of join and reduceByKey over cached links, ten to a page`,
  rows: 2e6,
  recordedAnswer: 599_741,
  async kindling(sc, rows) {
    const pages = Math.ceil(rows / LINKS_PER_PAGE);
    const links = sc
      .range(0, rows)
      .map((i) => [i % pages, mix(i) % pages])
      .groupByKey()
      .cache();
    let ranks = links.mapValues((): number => 1);
    for (let round = 0; round < ROUNDS; round++) {
      ranks = links
        .join(ranks)
        .flatMap(([, [targets, rank]]) => targets.map((target): [number, number] => [target, rank / targets.length]))
        .reduceByKey(add)
        .mapValues((sum) => 0.15 + 0.85 * sum);
    }
    return Math.round(await ranks.map(([page, rank]) => rank * (page % 7)).reduce(add));
  },
  plain(rows) {
    const pages = Math.ceil(rows / LINKS_PER_PAGE);
    const links = new Map<number, number[]>();
    for (let i = 0; i < rows; i++) append(links, i % pages, mix(i) % pages);
    let ranks = new Map([...links.keys()].map((page) => [page, 1]));
    for (let round = 0; round < ROUNDS; round++) {
      const sums = new Map<number, number>();
      for (const [page, rank] of ranks) {
        const targets = links.get(page)!;
        for (const target of targets) sums.set(target, (sums.get(target) ?? 0) + rank / targets.length);
      }
      ranks = new Map([...sums].map(([page, sum]) => [page, 0.15 + 0.85 * sum]));
    }
    return Math.round([...ranks].reduce((answer, [page, rank]) => answer + rank * (page % 7), 0));
  },
};
