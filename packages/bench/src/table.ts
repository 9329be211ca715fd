import { DEFAULT_LIMIT } from './options.js';
import type { Ratios, Report, Setting } from './report.js';

/** A result, or a line of means, which has only a setting and ratios. */
type Row = Setting & Ratios & Partial<Report['results'][number]>;

interface Column {
  readonly title: string;
  readonly alignLeft?: boolean;
  cell(row: Row): string | undefined;
}

const whole = (value: number | undefined): string | undefined =>
  value?.toLocaleString('en', { maximumFractionDigits: 0 });
const times = (value: number | null): string | undefined => (value === null ? undefined : `${value.toFixed(2)}x`);
const mebibytes = (bytes: number | undefined): string | undefined => whole(bytes && bytes / 2 ** 20);

/** The report as text. A column with nothing to say is left out. */
export function formatReport(report: Report): string {
  const { machine, results, runs } = report;
  const scaled = results.some(({ scale }) => scale !== 1);
  const limited = results.some(({ memoryLimit }) => memoryLimit !== DEFAULT_LIMIT);
  const columns: Column[] = [
    { title: 'workload', alignLeft: true, cell: (row) => row.workload ?? 'geometric mean' },
    { title: 'scale', cell: (row) => (scaled ? String(row.scale) : undefined) },
    { title: 'limit', cell: (row) => (limited ? row.memoryLimit : undefined) },
    { title: 'threads', cell: (row) => String(row.threads) },
    { title: 'ms', cell: (row) => whole(row.ms) },
    { title: 'rows/s', cell: (row) => whole(row.rowsPerSecond) },
    { title: 'peak MiB', cell: (row) => mebibytes(row.peakRssBytes) },
    { title: 'vs 1 thread', cell: (row) => times(row.speedupOverOneThread) },
    { title: 'vs plain', cell: (row) => times(row.speedupOverPlain) },
    { title: 'plain ms', cell: (row) => whole(row.plain?.ms) },
    { title: 'plain MiB', cell: (row) => mebibytes(row.plain?.peakRssBytes) },
    { title: `time / limit ${report.baseLimit}`, cell: (row) => times(row.timeOverBaseLimit) },
    { title: `time / scale ${report.baseScale}`, cell: (row) => times(row.timeOverBaseScale) },
    { title: 'checked against', alignLeft: true, cell: (row) => row.checkedAgainst },
  ];

  const severalWorkloads = results.length > report.geometricMeans.length;
  const rows: readonly Row[] = severalWorkloads ? [...results, ...report.geometricMeans] : results;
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

  const memory = `${Math.round(machine.memoryBytes / 2 ** 30)} GiB`;
  const heading = `Node ${machine.node}, ${machine.platform}, ${machine.cores} cores of ${machine.cpu}, ${memory}`;
  const method = `${runs === 1 ? 'One run each' : `Medians of ${runs} runs`}. "vs" is a speed-up: higher is faster.`;
  return [heading, method, '', ...lines].join('\n');
}
