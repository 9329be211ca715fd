import { writeFileSync } from 'node:fs';
import { BenchError, UsageError } from './bench-error.js';
import { drawSpeedUps } from './charts/speed-ups.js';
import { drawTimes } from './charts/times.js';
import { measure, type Result } from './measure.js';
import { helpText, type Options, parseOptions } from './options.js';
import { buildReport } from './report.js';
import { formatReport } from './table.js';

function fail(error: unknown): void {
  if (!(error instanceof BenchError)) throw error;
  console.error(`kindling-bench: ${error.message}`);
  if (error instanceof UsageError) console.error('Run kindling-bench --help for the options.');
  process.exitCode = error instanceof UsageError ? 2 : 1;
}

function benchmark(options: Options): void {
  const results: Result[] = [];
  for (const workload of options.workloads) {
    // One failure must not cost the measurements of the other workloads, which may have taken an hour.
    try {
      results.push(...options.scales.flatMap((scale) => measure(workload, scale, options, console.error)));
    } catch (error) {
      fail(error);
    }
  }
  if (results.length === 0) return;
  const report = buildReport(results, options);
  console.log(options.json ? JSON.stringify(report, null, 2) : formatReport(report));
  const draw = options.threads.length === 1 ? drawTimes : drawSpeedUps;
  if (options.chart !== undefined) writeChart(options.chart, draw(report));
}

function writeChart(file: string, svg: string): void {
  try {
    writeFileSync(file, svg);
  } catch (error) {
    throw new BenchError(`Could not write the chart: ${(error as Error).message}`);
  }
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(helpText());
  else benchmark(options);
} catch (error) {
  fail(error);
}
