import seedrandom from 'seedrandom';
import { testCases } from '../conformance/cases.js';
import { useContext } from '../support/contexts.js';
import { spark } from './cluster.js';

const share = process.env.KINDLING_ALL_CASES ? 1 : 0.15;
const draw = seedrandom('cluster');

testCases(useContext({ parallelism: 2, spark }), () => draw() < share);
