import { describe } from 'vitest';
import { alwaysSpilling, twoThreads, useContext } from '../support/contexts.js';
import { testCases } from './cases.js';

const { MODE } = process.env;

if (MODE === 'windows') {
  // Wine has no `sort`, and is slow with files.
  const isRunnable = (_, js) => !js.includes("pipe(['sort'])");
  describe('2 threads', () => testCases(useContext(), isRunnable));
  describe(alwaysSpilling.name, () =>
    testCases(useContext(alwaysSpilling.options), (i, js) => i % 12 === 0 && isRunnable(i, js)),
  );
} else {
  // On the other versions of Node, one regime has to do: the one whose rows cross both threads and files.
  const { name, options } = MODE === 'nodes' ? alwaysSpilling : twoThreads;
  describe(name, () => testCases(useContext(options)));
}
