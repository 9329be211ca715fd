import { describe } from 'vitest';
import { otherThreadCounts, useContext } from '../support/contexts.js';
import { testCases } from './cases.js';

describe.each(otherThreadCounts)('$name', ({ options }) => testCases(useContext(options)));
