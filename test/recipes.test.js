// Runs docs/recipes.md, with the database, the web service and the tools that it names.
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { examplesIn, expectExampleToRun, linkPackages } from './support/doc-examples.js';
import { initdb, startPostgres } from './support/postgres.js';
import { scratchProject } from './support/scratch.js';

const COMMANDS = { esbuild: 'esbuild/bin/esbuild', tsc: 'typescript/bin/tsc', tsx: 'tsx/dist/cli.mjs' };

function projectWithTools() {
  const dir = linkPackages(scratchProject({ 'package.json': '{}' }), ['pg', 'esbuild', 'tsx']);
  linkPackages(dir, ['typescript', '@types/node'], '.');
  mkdirSync(join(dir, 'node_modules/.bin'));
  for (const [name, file] of Object.entries(COMMANDS)) symlinkSync(`../${file}`, join(dir, 'node_modules/.bin', name));
  return dir;
}

const examples = examplesIn('docs/recipes.md');
const usesDatabase = ({ code }) => code.includes("from 'pg'");

function testEach(chosen, envOf) {
  for (const example of chosen) {
    test(`${example.file}:${example.line}`, () => expectExampleToRun(example, projectWithTools(), envOf()));
  }
}

describe('with a web service', () => {
  // It turns away the first request for each user, so the recipe has to try again.
  const seen = new Set();
  const service = createServer(({ url }, response) => {
    if (seen.has(url)) response.end(JSON.stringify({ name: `User ${url.split('/').at(-1)}` }));
    else response.writeHead(429).end();
    seen.add(url);
  });
  beforeAll(() => once(service.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void service.close());

  testEach(
    examples.filter((example) => !usesDatabase(example)),
    () => ({ API_URL: `http://127.0.0.1:${service.address().port}` }),
  );
});

describe.skipIf(initdb === undefined)('with PostgreSQL', () => {
  let database;
  beforeAll(async () => {
    database = await startPostgres();
    const client = new pg.Client({ host: database.env.PGHOST, port: 5432, user: 'postgres', database: 'postgres' });
    await client.connect();
    await client.query(examples.find(usesDatabase).files['tables.sql']);
    await client.end();
  });
  afterAll(() => database?.stop());

  testEach(examples.filter(usesDatabase), () => database.env);
});
