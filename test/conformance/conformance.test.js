import { describe } from 'vitest';
import { alwaysSpilling, otherThreadCounts, regimes, useContext } from '../support/contexts.js';
import { testCases } from './cases.js';

// On Windows and the other versions of Node, one regime has to do: the one whose rows cross both threads and files.
const chosen = ['nodes', 'windows'].includes(process.env.MODE)
  ? [alwaysSpilling]
  : regimes.filter((each) => !otherThreadCounts.includes(each));

describe.each(chosen)('$name', ({ options }) => testCases(useContext(options)));
