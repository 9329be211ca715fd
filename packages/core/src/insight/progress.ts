// A bar for each running stage. One display serves all contexts, as they share the terminal.
import { Footer } from './footer.js';
import type { StageRecord } from './history.js';
import { now } from './metrics.js';
import type { Monitor } from './monitor.js';
import { compact, duration, stageName, stageSites } from './wording.js';

const FRAME_MS = 100;
/** Where the cursor cannot move, as in a log, each frame is a line more. */
const LOG_FRAME_MS = 5000;
/** How long a stage keeps its bar while it has no thread. */
const LINGER_MS = 1000;
const MAX_BARS = 8;
const BAR_WIDTH = 20;
const FIGURES_WIDTH = 36;
const LEAST_LABEL_WIDTH = 24;
/** A task that has read all its input still has work to do. */
const MOST_OF_A_RUNNING_TASK = 0.99;

const monitors = new Set<Monitor>();
let display: { readonly timer: NodeJS.Timeout; readonly footer: Footer | undefined } | undefined;

/** Shows a context's stages until the returned function is called. */
export function showProgress(monitor: Monitor): () => void {
  monitors.add(monitor);
  if (display === undefined) {
    const canDraw = process.stderr.isTTY && process.env.TERM !== 'dumb';
    const footer = canDraw ? new Footer(process.stderr, !monitor.inline) : undefined;
    display = { footer, timer: setInterval(draw, canDraw ? FRAME_MS : LOG_FRAME_MS).unref() };
    draw();
  }
  return () => {
    monitors.delete(monitor);
    if (monitors.size > 0) return;
    clearInterval(display?.timer);
    display?.footer?.close();
    display = undefined;
  };
}

function draw(): void {
  const time = now();
  const active = [...monitors].flatMap((monitor) =>
    [...monitor.history.open.values()]
      .filter(({ running, lastActive }) => running.size > 0 || time - lastActive < LINGER_MS)
      .map((stage) => ({ monitor, stage })),
  );
  const width = (process.stderr.columns || 100) - 1;
  const room = Math.max(1, Math.min(MAX_BARS, (process.stderr.rows || 24) - 3));
  const lines = active.slice(0, room).map(({ monitor, stage }) => barFor(monitor, stage, time, width));
  if (active.length > room) lines.push(`and ${active.length - room} more`);
  if (display?.footer !== undefined) display.footer.show(lines);
  else for (const line of lines) process.stderr.write(`${line}\n`);
}

function barFor({ readThread, stageCounters }: Monitor, stage: StageRecord, time: number, width: number): string {
  const { start, succeeded } = stage;
  let [done, rows] = [succeeded, stage.metrics.rowsIn];
  for (const thread of stage.running.keys()) {
    const reading = readThread?.(thread);
    done += Math.min(reading?.fraction ?? 0, MOST_OF_A_RUNNING_TASK);
    rows += reading?.rows ?? 0;
  }
  const share = Math.min(1, done / start.tasks);
  const elapsed = Math.max(1, time - start.time);
  const left = (elapsed * (1 - share)) / share;
  // A stage that has outlived its job has no position.
  const position = stageCounters.get(start.jobId)?.positionOf(start.stageId);
  const title = `${stageName(start).replace('→', '>')} ${stageSites(start)}`.trim();
  // A file's name must not steer the terminal.
  const label = `${position ? `Stage ${position.number} of ${position.total}: ` : ''}${title}`.replace(/\p{Cc}/gu, '?');
  const figures = [
    `${String(Math.floor(share * 100)).padStart(3)}%`,
    `${succeeded}/${start.tasks}`,
    `${compact((rows * 1000) / elapsed)} rows/s`,
    ...(share > 0 && !start.stopsEarly
      ? [`${left < 59_000 ? `${Math.ceil(left / 1000)} s` : duration(left)} left`]
      : []),
    ...(stage.failed > 0 ? [`${stage.failed} failed`] : []),
  ].join('  ');
  // Sized for the longest figures, so that the bar keeps its length from frame to frame.
  const room = width - Math.max(figures.length, FIGURES_WIDTH) - 1;
  const cells = Math.min(BAR_WIDTH, room - label.length - 3);
  const bar = cells < 5 ? '' : ` [${'='.repeat(Math.floor(share * cells)).padEnd(cells)}]`;
  // On a narrow terminal the bar gives way first, then the end of the label.
  return `${label.slice(0, Math.max(LEAST_LABEL_WIDTH, room))}${bar} ${figures}`.slice(0, width);
}
