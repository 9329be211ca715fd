import { once } from 'node:events';
import { closeSync, createReadStream, existsSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Context } from 'kindling-rdd';
import { mix } from './mix.js';
import { sale } from './sales.js';

export type Input = TextInput | SavedInput | ForeignInput;

/** A file that follows from its number of lines alone, so it is written once and kept. */
interface TextInput {
  /** Holds the number of lines. Change it when the content changes, or old files will be used. */
  readonly name: string;
  readonly lines: number;
  line(index: number): string;
}

/** A folder that a job writes, also once. */
interface SavedInput {
  readonly name: string;
  save(sc: Context, folder: string): Promise<unknown>;
}

/** A file that another program writes, also once. */
interface ForeignInput {
  readonly name: string;
  write(path: string): void;
}

export interface EventRow {
  user: string;
  path: string;
  status: number;
  ms: number;
}

export interface UserRow {
  user: string;
  country: string;
  age: number;
}

const WORDS_PER_LINE = 12;
const LINES_PER_WRITE = 10_000;

const zipf = (i: number, size: number): number => Math.floor(size ** (mix(i) / 2 ** 30));
const userCount = (eventCount: number): number => Math.ceil(eventCount / 10);

/** `n` in base 26, written with the letters a to z. */
function letters(n: number): string {
  const last = String.fromCharCode(97 + (n % 26));
  return n < 26 ? last : letters(Math.floor(n / 26)) + last;
}

/** Words drawn from 200,000 with the frequencies of natural language. */
export function words(count: number): Input {
  const lines = Math.ceil(count / WORDS_PER_LINE);
  const word = (i: number): string => letters(zipf(i, 200_000) * 37 + 11);
  const line = (i: number): string =>
    Array.from({ length: WORDS_PER_LINE }, (_, j) => word(i * WORDS_PER_LINE + j)).join(' ');
  return { name: `words-${lines}.txt`, lines, line };
}

/** The 10 letters that record `i` starts with. */
export function recordKey(i: number): string {
  return (letters(mix(i) + 2 ** 31) + letters(mix(i + 7e6) + 2 ** 31)).slice(1, 11);
}

/** Lines of 100 bytes: a key, then dots, then the line's index. */
export function records(lines: number): Input {
  return { name: `records-${lines}.txt`, lines, line: (i) => recordKey(i) + String(i).padStart(89, '.') };
}

/** Requests to a web server, as JSON, about ten for each user. */
export function events(lines: number): Input {
  const event = (i: number): EventRow => ({
    user: `u${mix(i) % userCount(lines)}`,
    path: `/p/${zipf(i + 3e6, 5_000)}`,
    status: mix(i + 6e6) % 10 ? 200 : 500,
    ms: mix(i + 9e6) % 1000,
  });
  return { name: `events-${lines}.jsonl`, lines, line: (i) => JSON.stringify(event(i)) };
}

/** The users of so many events, as JSON. */
export function users(eventCount: number): Input {
  const lines = userCount(eventCount);
  const user = (i: number): UserRow => ({
    user: `u${i}`,
    country: `c${mix(i + 5e7) % 50}`,
    age: 18 + (mix(i + 6e7) % 60),
  });
  return { name: `users-${lines}.jsonl`, lines, line: (i) => JSON.stringify(user(i)) };
}

/** URLs of about 110 characters that differ only after a long common start, about ten lines to each. */
export function urls(lines: number): Input {
  const url = (page: number): string =>
    `https://shop.example.com/catalogue/department-${page % 12}/products/${recordKey(page)}-${page}` +
    `?utm_source=newsletter&utm_campaign=${letters(mix(page))}`;
  return { name: `urls-${lines}.txt`, lines, line: (i) => url(mix(i) % Math.ceil(lines / 10)) };
}

/** As they are written in the file: some need quotes. */
const NOTES = ['', 'paid by card at the counter', '"gift, wrapped and sent by post"', '"asked for the 27"" model"'];

/** Sales as CSV with a header, about 70 bytes to a line. */
export function salesCsv(rows: number): Input {
  const row = (i: number): string => {
    const { id, region, product, customer, quantity, cents } = sale(i);
    const day = `2025-0${1 + (mix(i) % 9)}-${10 + (i % 19)}`;
    return `${id},${day},${region},${product},${customer},${quantity},${cents},${NOTES[mix(i + 3e8) % NOTES.length]}`;
  };
  const header = 'id,day,region,product,customer,quantity,cents,note';
  return { name: `sales-${rows}.csv`, lines: rows + 1, line: (i) => (i === 0 ? header : row(i - 1)) };
}

/** Sales as Parquet, in eight parts on every machine. */
export function salesParquet(rows: number): Input {
  return {
    name: `sales-${rows}.parquet`,
    save: (sc, folder) => sc.range(0, rows, 1, 8).map(sale).saveAsParquet(folder),
  };
}

export function inputPath(dataDir: string, input: Input): string {
  return join(dataDir, input.name);
}

/** Writes an input unless it is there. It gets its name last, so an interrupted write is never taken for it. */
export async function writeInput(dataDir: string, input: Input, context: () => Promise<Context>): Promise<void> {
  const path = inputPath(dataDir, input);
  if (existsSync(path)) return;
  if ('save' in input) await input.save(await context(), path);
  else if ('write' in input) input.write(path);
  else writeLines(path, input);
}

function writeLines(path: string, input: TextInput): void {
  const partial = `${path}.${process.pid}.partial`;
  const fd = openSync(partial, 'wx');
  try {
    try {
      for (let at = 0; at < input.lines; at += LINES_PER_WRITE) {
        const length = Math.min(LINES_PER_WRITE, input.lines - at);
        writeFileSync(fd, Array.from({ length }, (_, i) => `${input.line(at + i)}\n`).join(''));
      }
    } finally {
      closeSync(fd);
    }
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** How a plain script reads a file that may be large. */
export async function eachLine(path: string, visit: (line: string) => void): Promise<void> {
  await once(createInterface({ input: createReadStream(path) }).on('line', visit), 'close');
}
