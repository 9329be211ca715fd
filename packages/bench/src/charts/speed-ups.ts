import type { Ratios, Report } from '../report.js';
import { FAINT_INK, FOOTER_HEIGHT, frame, GRID, INK, round, text, tickStep } from './svg.js';

type Point = Ratios & { readonly threads: number };

interface Line {
  readonly label: string;
  readonly points: readonly Point[];
  /** SVG attributes. */
  readonly stroke: string;
  readonly colour: string;
}

interface Panel {
  readonly title: string;
  readonly ratio: 'speedupOverOneThread' | 'speedupOverPlain';
  /** The speed-up of the dotted line to compare with, and its label. */
  guide(threads: number): number;
  readonly guideLabel: string;
}

const PANELS: readonly Panel[] = [
  {
    title: 'Speed-up over one thread',
    ratio: 'speedupOverOneThread',
    guide: (threads) => threads,
    guideLabel: 'linear',
  },
  { title: 'Speed-up over the plain script', ratio: 'speedupOverPlain', guide: () => 1, guideLabel: 'plain' },
];

const COLOURS = ['#4477aa', '#ee7733', '#228833', '#cc3311', '#aa3377', '#33bbee', '#997700', '#ee99aa', '#44aa99'];
/** For when the colours run out. */
const DASHES = ['none', '7 3', '2 3'];

const PLOT = { left: 56, top: 52, width: 300, height: 280 };
const PANEL_WIDTH = 400;
const LEGEND = { width: 220, lineHeight: 20 };

/** Speed-up by thread count as SVG, from a report of one scale and one memory limit. */
export function drawSpeedUps(report: Report): string {
  const lines = linesOf(report);
  const panels = PANELS.filter(({ ratio }) => report.results.some((result) => result[ratio] !== null));
  const legendLeft = panels.length * PANEL_WIDTH + 16;
  const width = legendLeft + LEGEND.width;
  const height = PLOT.top + Math.max(PLOT.height + 44, lines.length * LEGEND.lineHeight) + FOOTER_HEIGHT;
  return frame(report, { title: 'Speed-up by thread count', reading: 'Higher is faster.', width, height }, [
    ...panels.flatMap((panel, i) => drawPanel(panel, lines, PLOT.left + i * PANEL_WIDTH)),
    ...lines.flatMap(({ label, stroke }, i) => {
      const y = PLOT.top + i * LEGEND.lineHeight;
      return [`<path d="M${legendLeft} ${y}h24" ${stroke}/>`, text(legendLeft + 32, y + 4, label)];
    }),
  ]);
}

function linesOf({ results, geometricMeans }: Report): Line[] {
  const line = (label: string, points: readonly Point[], colour: string, width: number, dashes: number): Line => ({
    label,
    points: points.toSorted((a, b) => a.threads - b.threads),
    colour,
    stroke: `stroke="${colour}" stroke-width="${width}" stroke-dasharray="${DASHES[dashes % DASHES.length]}"`,
  });
  const workloads = [...new Set(results.map(({ workload }) => workload))].map((name, i) => {
    const points = results.filter(({ workload }) => workload === name);
    return line(name, points, COLOURS[i % COLOURS.length]!, 1.5, Math.floor(i / COLOURS.length));
  });
  const means = geometricMeans.filter((mean) => mean.workloads.length > 1);
  const sets = [...new Set(means.map(({ set }) => set))].map((name, i) => {
    const points = means.filter(({ set }) => set === name);
    return line(`geometric mean (${name})`, points, INK, 3, i);
  });
  return [...workloads, ...sets];
}

function drawPanel({ title, ratio, guide, guideLabel }: Panel, lines: readonly Line[], left: number): string[] {
  const counts = lines[0]!.points.map(({ threads }) => threads);
  const most = counts.at(-1)!;
  const highest = Math.max(guide(most), ...lines.flatMap(({ points }) => points.map((point) => point[ratio] ?? 0)));
  const step = tickStep(highest);
  const steps = Math.ceil(highest / step);
  const bottom = PLOT.top + PLOT.height;
  const x = (threads: number): number => round(left + ((threads - 1) / (most - 1)) * PLOT.width);
  const y = (speedup: number): number => round(bottom - (speedup / (steps * step)) * PLOT.height);
  const centred = `text-anchor="middle" fill="${FAINT_INK}"`;
  return [
    text(left, PLOT.top - 22, title, 'font-size="14" font-weight="bold"'),
    ...Array.from({ length: steps + 1 }, (_, i) => i * step).flatMap((tick) => [
      `<path d="M${left} ${y(tick)}h${PLOT.width}" stroke="${tick === 0 ? FAINT_INK : GRID}"/>`,
      text(left - 10, y(tick) + 4, `${round(tick)}×`, `text-anchor="end" fill="${FAINT_INK}"`),
    ]),
    ...counts.map((threads) => text(x(threads), bottom + 18, String(threads), centred)),
    text(left + PLOT.width / 2, bottom + 38, 'threads', centred),
    `<path d="M${x(1)} ${y(guide(1))}L${x(most)} ${y(guide(most))}" stroke="${FAINT_INK}" stroke-dasharray="2 4"/>`,
    text(x(most) + 8, y(guide(most)) + 4, guideLabel, `font-size="11" fill="${FAINT_INK}"`),
    ...lines.flatMap(({ points, stroke, colour }) => {
      const spots = points.flatMap((point) => (point[ratio] === null ? [] : [[x(point.threads), y(point[ratio])]]));
      if (spots.length === 0) return [];
      return [
        `<polyline points="${spots.join(' ')}" fill="none" ${stroke}/>`,
        ...spots.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${colour}"/>`),
      ];
    }),
  ];
}
