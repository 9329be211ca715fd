import type { Result, Timings } from './measure.js';
import type { Setting } from './report.js';
import { makeRows, startOnly, writers } from './workloads/writers.js';

/** The CPU time of a writer's whole process, in three parts. Noise can make a small part negative. */
export interface CpuParts {
  readonly startMs: number;
  readonly rowsMs: number;
  readonly writingMs: number;
}

export interface WriterCost extends Setting, Pick<Result, 'workload'> {
  readonly kindling: CpuParts;
  readonly duckdb: CpuParts | null;
}

/** For each writer that was measured along with `start-only` and `make-rows`. */
export function writerCosts(results: readonly Result[]): WriterCost[] {
  return results
    .filter(({ workload }) => writers.some(({ name }) => name === workload))
    .flatMap((whole) => {
      const { workload, scale, memoryLimit, threads } = whole;
      const [start, rows] = [startOnly, makeRows].map(({ name }) =>
        results.find(
          (r) => r.workload === name && r.scale === scale && r.memoryLimit === memoryLimit && r.threads === threads,
        ),
      );
      if (start === undefined || rows === undefined) return [];
      const duckdb = start.duckdb && rows.duckdb && whole.duckdb && partsOf(start.duckdb, rows.duckdb, whole.duckdb);
      return { workload, scale, memoryLimit, threads, kindling: partsOf(start, rows, whole), duckdb };
    });
}

function partsOf(start: Timings, rows: Timings, whole: Timings): CpuParts {
  return { startMs: start.cpuMs!, rowsMs: rows.cpuMs! - start.cpuMs!, writingMs: whole.cpuMs! - rows.cpuMs! };
}
