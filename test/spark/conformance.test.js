import seedrandom from 'seedrandom';
import { testCases } from '../conformance/cases.js';
import { useContext } from '../support/contexts.js';
import { spark } from './cluster.js';

const share = process.env.KINDLING_ALL_CASES ? 1 : 0.15;
// Each version of Spark gets other cases.
const draw = seedrandom(`cluster${process.env.KINDLING_SPARK ?? ''}`);

testCases(useContext({ parallelism: 2, spark }), () => draw() < share);
