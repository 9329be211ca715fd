// Prints the commonest words of some text files. Usage: npm start [files, folders or globs…]
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createContext, KindlingError } from 'kindling-rdd';

// npm runs scripts in the package's root, and passes the folder that it was started in as INIT_CWD.
const cwd = (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) || '.';
const named = process.argv.slice(2).map((path) => (path.includes('://') ? path : resolve(cwd, path)));
const ownDocs = ['../README.md', '../docs/*.md'].map((path) => fileURLToPath(new URL(path, import.meta.url)));

const stopWords = new Set('a an and are as at be by for in is it of on or that the this to was with'.split(' '));

const sc = createContext();
try {
  const counts = sc
    .textFile(named.length > 0 ? named : ownDocs)
    .flatMap((line) => line.toLowerCase().match(/\p{L}[\p{L}\p{M}]*(?:['’]\p{L}+)*/gu) ?? [])
    .filter((word) => !stopWords.has(word))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);

  const commonest = await counts.sortBy(([word, count]) => [-count, word]).take(20);
  const source = named.length > 0 ? process.argv.slice(2).join(', ') : "Kindling's documentation";
  console.log(`The commonest of ${await counts.count()} different words in ${source}:`);
  for (const [word, count] of commonest) console.log(`${String(count).padStart(9)}  ${word}`);
} catch (error) {
  if (!(error instanceof KindlingError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await sc.stop();
}
