import { performance } from 'node:perf_hooks';
import type { Metrics } from './events.js';

export const NO_METRICS: Metrics = {
  runTime: 0,
  rowsIn: 0,
  rowsOut: 0,
  shuffleBytesRead: 0,
  shuffleBytesWritten: 0,
  spilledBytes: 0,
  compiledRows: 0,
  slowRows: 0,
};

export function addMetrics(a: Metrics, b: Metrics): Metrics {
  return {
    runTime: a.runTime + b.runTime,
    rowsIn: a.rowsIn + b.rowsIn,
    rowsOut: a.rowsOut + b.rowsOut,
    shuffleBytesRead: a.shuffleBytesRead + b.shuffleBytesRead,
    shuffleBytesWritten: a.shuffleBytesWritten + b.shuffleBytesWritten,
    spilledBytes: a.spilledBytes + b.spilledBytes,
    compiledRows: a.compiledRows + b.compiledRows,
    slowRows: a.slowRows + b.slowRows,
  };
}

const ORIGIN = performance.timeOrigin;

/** The time of an event. Unlike the date, it never runs backwards. */
export const now = (): number => ORIGIN + performance.now();
