import { DEFAULT_LIMIT } from './context-options.js';
import { describeMachine, describeRuns, footnotes } from './notes.js';
import type { Peer } from './peers/peer.js';
import type { RatedResult, Ratios, Report, Setting } from './report.js';

/** A result, or a line of means, which has only a setting and ratios. */
type Row = Setting & Ratios & Partial<RatedResult> & { readonly set?: string };

interface Column {
  readonly title: string;
  readonly alignLeft?: boolean;
  cell(row: Row): string | undefined;
}

type Value = number | null | undefined;

const format = (value: Value, write: (value: number) => string): string | undefined =>
  typeof value === 'number' ? write(value) : undefined;
const whole = (value: Value): string | undefined =>
  format(value, (n) => n.toLocaleString('en', { maximumFractionDigits: 0 }));
// Small inputs give small times and ratios, which must not be rounded to 0.
const millis = (value: Value): string | undefined => (value && value < 10 ? value.toFixed(2) : whole(value));
const times = (value: Value): string | undefined =>
  format(value, (n) => `${n < 0.1 ? n.toPrecision(2) : n.toFixed(2)}x`);
const percent = (value: Value): string | undefined => format(value, (n) => `${(n * 100).toFixed(1)}%`);
const mebibytes = (bytes: Value): string | undefined => whole(bytes && bytes / 2 ** 20);

function peerColumns(peer: Peer, ratio: keyof Ratios): Column[] {
  return [
    { title: `vs ${peer}`, cell: (row) => (row.missing?.[peer] ? 'missing' : times(row[ratio])) },
    { title: `${peer} ms`, cell: (row) => millis(row[peer]?.ms) },
  ];
}

/** The report as text. A column with nothing to say is left out. */
export function formatReport(report: Report): string {
  const { results } = report;
  const scaled = results.some(({ scale }) => scale !== 1);
  const limited = results.some(({ memoryLimit }) => memoryLimit !== DEFAULT_LIMIT);
  const columns: Column[] = [
    { title: 'workload', alignLeft: true, cell: (row) => row.workload ?? `geometric mean (${row.set})` },
    { title: 'scale', cell: (row) => (scaled ? String(row.scale) : undefined) },
    { title: 'limit', cell: (row) => (limited ? row.memoryLimit : undefined) },
    { title: 'threads', cell: (row) => String(row.threads) },
    { title: 'ms', cell: (row) => millis(row.ms) },
    { title: 'rows/s', cell: (row) => whole(row.rowsPerSecond) },
    { title: 'peak MiB', cell: (row) => mebibytes(row.peakRssBytes) },
    { title: 'serial', cell: (row) => percent(row.serialShare) },
    { title: 'vs 1 thread', cell: (row) => times(row.speedupOverOneThread) },
    ...peerColumns('plain', 'speedupOverPlain'),
    { title: 'plain MiB', cell: (row) => mebibytes(row.plain?.peakRssBytes) },
    ...peerColumns('duckdb', 'speedupOverDuckdb'),
    ...peerColumns('spark', 'speedupOverSpark'),
    { title: 'time / floor', cell: (row) => times(row.timeOverFloor) },
    { title: 'floor ms', cell: (row) => millis(row.floor?.ms) },
    { title: 'floor', alignLeft: true, cell: (row) => row.floor?.name },
    { title: `time / limit ${report.baseLimit}`, cell: (row) => times(row.timeOverBaseLimit) },
    { title: `time / scale ${report.baseScale}`, cell: (row) => times(row.timeOverBaseScale) },
    { title: 'checked against', alignLeft: true, cell: (row) => row.checkedAgainst },
  ];

  const rows: readonly Row[] = [...results, ...report.geometricMeans.filter(({ workloads }) => workloads.length > 1)];
  const shown = columns
    .filter((column) => rows.some((row) => column.cell(row) !== undefined))
    .map((column) => {
      const cells = [column.title, ...rows.map((row) => column.cell(row) ?? '')];
      const width = Math.max(...cells.map((cell) => cell.length));
      return cells.map((cell) => (column.alignLeft ? cell.padEnd(width) : cell.padStart(width)));
    });
  const lines = shown[0]!.map((_, line) =>
    shown
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd(),
  );

  const method = `${describeRuns(report)}. "vs" is a speed-up: higher is faster.`;
  const notes = footnotes(report);
  return [describeMachine(report), method, '', ...lines, ...(notes.length > 0 ? ['', ...notes] : [])].join('\n');
}
