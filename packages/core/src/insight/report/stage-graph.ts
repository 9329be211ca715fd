import type { StageRecord } from '../history.js';
import { counted, duration, shortSite, stageName, stageSites } from '../wording.js';
import { html, type Markup } from './markup.js';
import { colourOf } from './style.js';

const [WIDTH, HEIGHT, GAP_X, GAP_Y] = [216, 58, 30, 12];

interface Box {
  readonly column: number;
  readonly x: number;
  readonly y: number;
}

const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** A job's stages from left to right, each after those whose output it reads. */
export function stageGraph(stages: readonly StageRecord[]): Markup {
  const heights: number[] = [];
  const shapes: Markup[] = [];
  const place = (column: number, classes: string, [title, ...lines]: readonly string[]): Box => {
    const [x, y] = [1 + column * (WIDTH + GAP_X), 1 + (heights[column] ?? 0)];
    heights[column] = y - 1 + HEIGHT + GAP_Y;
    shapes.push(html`<g class="node ${classes}" transform="translate(${x} ${y})"><title>${[title, ...lines].join('\n')}</title>
<rect width="${WIDTH}" height="${HEIGHT}" rx="6"/><text x="10" y="19" font-weight="600">${clipped(title, 27)}</text>
${lines.map((line, i) => html`<text class="soft" x="10" y="${35 + 14 * i}">${clipped(line, 34)}</text>`)}</g>`);
    return { column, x, y };
  };

  // A stage starts only after its inputs have, so one pass in that order finds every writer first.
  const writers = new Map<string, Box>();
  let lastResult: Box | undefined;
  for (const { start, end, started } of stages) {
    const sources = start.inputs.map(({ from, rddId, operation, name, site }) => {
      const note = from === 'shuffle' ? 'skipped: shuffle reused' : 'skipped: read from cache';
      const box = writers.get(`${from} ${rddId}`) ?? place(0, 'skipped', [name ?? operation, shortSite(site), note]);
      writers.set(`${from} ${rddId}`, box);
      return box;
    });
    // One that finishes an earlier result, as the joining of a save's parts does, has no inputs of its own.
    if (start.kind === 'result' && sources.length === 0 && lastResult) sources.push(lastResult);
    const box = place(
      Math.max(-1, ...sources.map(({ column }) => column)) + 1,
      `${colourOf(start.stageId)} ${end?.status ?? ''}`,
      [
        `${start.stageId}. ${stageName(start)}`,
        stageSites(start),
        `${counted(started, 'task')}, ${end === undefined ? 'running' : duration(end.duration)}`,
      ],
    );
    if (start.kind === 'result') lastResult = box;
    if (['shuffle', 'ranges', 'regroup'].includes(start.kind)) writers.set(`shuffle ${start.rddId}`, box);
    else if (start.kind === 'cache' || start.kind === 'checkpoint') writers.set(`cache ${start.rddId}`, box);
    for (const source of sources) shapes.unshift(edge(source, box));
  }
  const [width, height] = [heights.length * (WIDTH + GAP_X) - GAP_X + 2, Math.max(...heights)];
  return html`<div class="scroll graph"><svg role="img" aria-label="Stage graph" width="${width}" height="${height}">${shapes}</svg></div>`;
}

function edge(from: Box, to: Box): Markup {
  const [x, y] = [from.x + WIDTH, to.y + HEIGHT / 2];
  const curve = (x1: number, y1: number, x2: number, y2: number): string =>
    `C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
  // An edge that passes a column runs between the rows, or it would seem to end at a box there.
  const isLong = to.column > from.column + 1;
  const start = from.y + HEIGHT / 2;
  const level = isLong ? from.y + HEIGHT + GAP_Y / 2 : start;
  const passage = isLong ? `${curve(x, start, x + GAP_X - 7, level)}H${to.x - GAP_X}` : '';
  return html`<path class="edge" d="M${x} ${start}${passage}${curve(to.x - GAP_X, level, to.x - 7, y)}"/>
<path class="arrow" d="M${to.x - 1} ${y}l-7 -4v8z"/>`;
}
