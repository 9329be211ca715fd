import { describe } from 'vitest';
import { regimes, twoThreads, useContext } from '../support/contexts.js';
import { testCases } from './cases.js';

describe.each(regimes.filter((each) => each !== twoThreads))('$name', ({ options }) => testCases(useContext(options)));
