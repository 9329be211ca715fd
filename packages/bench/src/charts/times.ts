import type { RatedResult, Report } from '../report.js';
import { FAINT_INK, FOOTER_HEIGHT, frame, GRID, round, text, tickStep } from './svg.js';

interface Runner {
  readonly label: string;
  readonly colour: string;
  msIn(result: RatedResult): number | undefined;
}

const RUNNERS: readonly Runner[] = [
  { label: 'Plain script, 1 thread', colour: '#b4bcc4', msIn: ({ plain }) => plain?.ms },
  { label: 'Kindling', colour: '#ee7733', msIn: ({ ms }) => ms },
  { label: 'DuckDB', colour: '#4477aa', msIn: ({ duckdb }) => duckdb?.ms },
  { label: 'Spark', colour: '#228833', msIn: ({ spark }) => spark?.ms },
];

const WIDTH = 760;
const PLOT = { left: 140, top: 70, width: 560 };
const [BAR_HEIGHT, GROUP_GAP, AXIS_HEIGHT, LEGEND_STEP] = [12, 12, 22, 150];

const seconds = (ms: number): string => `${ms < 10_000 ? (ms / 1000).toPrecision(2) : Math.round(ms / 1000)} s`;

/** A bar for each workload on Kindling and on each peer, as SVG, from a report of one setting. */
export function drawTimes(report: Report): string {
  const { results } = report;
  const runners = RUNNERS.filter(({ msIn }) => results.some((result) => msIn(result) !== undefined));
  const longest = Math.max(...results.flatMap((result) => runners.map(({ msIn }) => msIn(result) ?? 0)));
  const step = tickStep(longest);
  const lengthOf = (ms: number): number => round((ms / longest) * PLOT.width);
  const groupHeight = runners.length * BAR_HEIGHT + GROUP_GAP;
  const bottom = PLOT.top + results.length * groupHeight;
  const { threads } = results[0]!;
  const title = `Time of each job, on ${threads} thread${threads === 1 ? '' : 's'}`;

  const legend = runners.flatMap(({ label, colour }, i) => [
    `<rect x="${PLOT.left + i * LEGEND_STEP}" y="42" width="11" height="11" fill="${colour}"/>`,
    text(PLOT.left + i * LEGEND_STEP + 16, 52, label),
  ]);
  const grid = Array.from({ length: Math.floor(longest / step) + 1 }, (_, i) => i * step).flatMap((tick) => {
    const x = PLOT.left + lengthOf(tick);
    return [
      `<path d="M${x} ${PLOT.top - GROUP_GAP / 2}V${bottom}" stroke="${tick === 0 ? FAINT_INK : GRID}"/>`,
      text(x, bottom + 14, `${tick / 1000} s`, `text-anchor="middle" fill="${FAINT_INK}"`),
    ];
  });
  const groups = results.flatMap((result, row) => {
    const top = PLOT.top + row * groupHeight;
    const bars = runners.flatMap(({ colour, msIn }, i) => {
      const [ms, y] = [msIn(result), top + i * BAR_HEIGHT];
      const length = lengthOf(ms ?? 0);
      return [
        `<rect class="bar" x="${PLOT.left}" y="${y}" width="${length}" height="${BAR_HEIGHT - 1}" fill="${colour}"/>`,
        text(round(PLOT.left + length + 5), y + 9.5, ms === undefined ? 'not run' : seconds(ms), 'font-size="10"'),
      ];
    });
    return [
      text(PLOT.left - 10, top + (groupHeight - GROUP_GAP) / 2 + 4, result.workload, 'text-anchor="end"'),
      ...bars,
    ];
  });
  const height = bottom + AXIS_HEIGHT + FOOTER_HEIGHT;
  return frame(report, { title, reading: 'Shorter is faster.', width: WIDTH, height }, [
    text(PLOT.left, 28, title, 'font-size="14" font-weight="bold"'),
    ...legend,
    ...grid,
    ...groups,
  ]);
}
