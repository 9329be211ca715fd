import { DEFAULT_LIMIT } from './context-options.js';
import { describeMachine, describeRuns, footnotes } from './notes.js';
import type { Peer } from './peers/peer.js';
import type { RatedResult, Ratios, Report, Setting } from './report.js';
import type { CpuParts, WriterCost } from './writer-costs.js';

/** A result, or a line of means, which has only a setting and ratios. */
type Row = Setting & Ratios & Partial<RatedResult> & { readonly set?: string };

interface Column<T = Row> {
  readonly title: string;
  readonly alignLeft?: boolean;
  cell(row: T): string | undefined;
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

/** A column with nothing to say is left out. */
function layOut<T>(columns: readonly Column<T>[], rows: readonly T[]): string[] {
  const shown = columns
    .filter((column) => rows.some((row) => column.cell(row) !== undefined))
    .map((column) => {
      const cells = [column.title, ...rows.map((row) => column.cell(row) ?? '')];
      const width = Math.max(...cells.map((cell) => cell.length));
      return cells.map((cell) => (column.alignLeft ? cell.padEnd(width) : cell.padStart(width)));
    });
  return shown[0]!.map((_, line) =>
    shown
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd(),
  );
}

function writerTable(costs: readonly WriterCost[], settings: readonly Column<Setting>[]): string[] {
  if (costs.length === 0) return [];
  const total = ({ startMs, rowsMs, writingMs }: CpuParts): number => startMs + rowsMs + writingMs;
  const parts = (engine: 'kindling' | 'duckdb'): Column<WriterCost>[] => [
    { title: `${engine}: start`, cell: (cost) => whole(cost[engine]?.startMs) },
    { title: 'rows', cell: (cost) => whole(cost[engine]?.rowsMs) },
    { title: 'writing', cell: (cost) => whole(cost[engine]?.writingMs) },
  ];
  const over = (title: string, part: (parts: CpuParts) => number): Column<WriterCost> => ({
    title: `${title} / duckdb's`,
    cell: ({ kindling, duckdb }) => (duckdb && part(duckdb) > 0 ? times(part(kindling) / part(duckdb)) : undefined),
  });
  const columns: Column<WriterCost>[] = [
    { title: 'CPU ms', alignLeft: true, cell: (cost) => cost.workload },
    ...settings,
    ...parts('kindling'),
    ...parts('duckdb'),
    over('writing', ({ writingMs }) => writingMs),
    over('rows and writing', ({ rowsMs, writingMs }) => rowsMs + writingMs),
    over('all', total),
  ];
  return layOut(columns, costs);
}

/** The report as text. */
export function formatReport(report: Report): string {
  const { results } = report;
  const scaled = results.some(({ scale }) => scale !== 1);
  const limited = results.some(({ memoryLimit }) => memoryLimit !== DEFAULT_LIMIT);
  const settings: Column<Setting>[] = [
    { title: 'scale', cell: (row) => (scaled ? String(row.scale) : undefined) },
    { title: 'limit', cell: (row) => (limited ? row.memoryLimit : undefined) },
    { title: 'threads', cell: (row) => String(row.threads) },
  ];
  const columns: Column[] = [
    { title: 'workload', alignLeft: true, cell: (row) => row.workload ?? `geometric mean (${row.set})` },
    ...settings,
    { title: 'ms', cell: (row) => millis(row.ms) },
    { title: 'CPU ms', cell: (row) => whole(row.cpuMs) },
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
    { title: `MiB / threads ${report.baseThreads}`, cell: (row) => times(row.memoryOverBaseThreads) },
    { title: 'driver CPU ms', cell: (row) => whole(row.driverCpuMs) },
    { title: 'checked against', alignLeft: true, cell: (row) => row.checkedAgainst },
  ];

  const rows: readonly Row[] = [...results, ...report.geometricMeans.filter(({ workloads }) => workloads.length > 1)];

  const method = `${describeRuns(report)}. "vs" is a speed-up: higher is faster.`;
  const sections = [
    [describeMachine(report), method],
    layOut(columns, rows),
    writerTable(report.writerCosts, settings),
    footnotes(report),
  ];
  return sections.flatMap((lines) => lines.join('\n') || []).join('\n\n');
}
