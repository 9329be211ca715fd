// Charts of a job's tasks. Tasks too small to see are drawn together, so a chart's size follows from its width.
import type { TaskEndEvent } from '../events.js';
import type { JobRecord, StageRecord } from '../history.js';
import { counted, duration, whole } from '../wording.js';
import { html, type Markup } from './markup.js';
import { colourOf } from './style.js';

const [WIDTH, LEFT, RIGHT, LANE, AXIS] = [1020, 66, 24, 20, 18];
const LEAST_VISIBLE_WIDTH = 3;

interface Stretch {
  readonly first: TaskEndEvent;
  readonly from: number;
  to: number;
  count: number;
}

/** A lane for each thread, and in it a bar for each attempt. */
export function timeline({ start, stages }: JobRecord, length: number): Markup {
  const xOf = (time: number): number => LEFT + ((time - start.time) / length) * (WIDTH - LEFT - RIGHT);
  const lanes = new Map<number, Stretch[]>();
  for (const task of stages.flatMap(({ tasks }) => tasks).sort((a, b) => a.time - b.time)) {
    const lane = lanes.get(task.thread) ?? [];
    lanes.set(task.thread, lane);
    const [from, to] = [xOf(task.time - task.duration), xOf(task.time)];
    const last = lane.at(-1);
    const isAlike = last?.first.stageId === task.stageId && last.first.status === task.status;
    if (isAlike && to - last.from < 2 * LEAST_VISIBLE_WIDTH && to - from < LEAST_VISIBLE_WIDTH) {
      last.to = to;
      last.count++;
    } else lane.push({ first: task, from, to, count: 1 });
  }
  // Idle threads get a lane too: the gap is the finding.
  const threads = Math.max(start.threads, ...[...lanes.keys()].map((thread) => thread + 1));
  const height = threads * LANE;
  const grid = ticks(length).map((ms) => {
    const x = xOf(start.time + ms);
    return html`<path class="grid" d="M${x} 0V${height}"/><text class="soft" x="${x}" y="${height + 13}" text-anchor="middle">${ms === 0 ? '0' : duration(ms)}</text>`;
  });
  const rows = Array.from({ length: threads }, (_, thread) => {
    const bars = (lanes.get(thread) ?? []).sort(failuresLast).map((stretch) => bar(stretch, thread * LANE + 2));
    return html`<text class="soft" y="${thread * LANE + 14}">Thread ${thread}</text>${bars}`;
  });
  return html`<div class="scroll"><svg class="timeline" role="img" aria-label="Tasks by thread" viewBox="0 0 ${WIDTH} ${height + AXIS}">${grid}${rows}</svg></div>`;
}

/** So that no neighbour covers them. */
const failuresLast = (a: Stretch, b: Stretch): number =>
  Number(a.first.status === 'failed') - Number(b.first.status === 'failed');

function bar({ first, from, to, count }: Stretch, y: number): Markup {
  const { stageId, partitionId, attempt, status, metrics } = first;
  const outcome =
    status === 'succeeded' ? `${counted(metrics.rowsIn, 'row')} in, ${whole(metrics.rowsOut)} out` : status;
  const what =
    count > 1
      ? counted(count, 'short task')
      : `partition ${partitionId}${attempt > 0 ? `, attempt ${attempt}` : ''}: ${duration(first.duration)}, ${outcome}`;
  const width = Math.max(
    status === 'failed' ? 2 : 0.6,
    to - from - (count === 1 && to - from > 2 * LEAST_VISIBLE_WIDTH ? 1 : 0),
  );
  return html`<rect class="task ${colourOf(stageId)} ${status}" x="${from}" y="${y}" width="${width}" height="${LANE - 4}"><title>Stage ${stageId}, ${what}</title></rect>`;
}

function ticks(length: number): number[] {
  const power = 10 ** Math.floor(Math.log10(length / 4));
  const step = power * ([1, 2, 5].find((factor) => length / (power * factor) <= 9) ?? 10);
  return Array.from({ length: Math.floor(length / step) + 1 }, (_, i) => i * step);
}

const [SIZES_WIDTH, SIZES_HEIGHT, MAX_SIZE_BARS] = [128, 30, 32];

/** The rows that each partition read. A bar for several shows the largest, so that no outlier is averaged away. */
export function partitionSizes({ start, tasks }: StageRecord): Markup {
  const count = Math.min(start.partitions, MAX_SIZE_BARS);
  const largest = new Map<number, TaskEndEvent>();
  for (const task of tasks) {
    const index = Math.floor((task.partitionId * count) / start.partitions);
    if (task.status === 'succeeded' && task.metrics.rowsIn >= (largest.get(index)?.metrics.rowsIn ?? 0))
      largest.set(index, task);
  }
  const most = Math.max(1, ...[...largest.values()].map(({ metrics }) => metrics.rowsIn));
  const step = Math.min(16, SIZES_WIDTH / count);
  const bars = [...largest].map(([index, { partitionId, metrics }]) => {
    const height = Math.max(1, (SIZES_HEIGHT * metrics.rowsIn) / most);
    return html`<rect class="size" x="${index * step}" y="${SIZES_HEIGHT - height}" width="${step - 1}" height="${height}"><title>Partition ${partitionId}: ${counted(metrics.rowsIn, 'row')}</title></rect>`;
  });
  return html`<svg role="img" aria-label="Rows read by partition" width="${SIZES_WIDTH}" height="${SIZES_HEIGHT}">${bars}</svg>`;
}
