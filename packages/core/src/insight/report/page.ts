// The report: one page with no script, which loads nothing.
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { type Advice, adviceFor } from '../advice.js';
import type { History, JobRecord } from '../history.js';
import { counted, duration, whole } from '../wording.js';
import { jobSection, lengthOf, tasksOf } from './job-section.js';
import { html, type Markup } from './markup.js';
import { STYLE } from './style.js';

const MAX_ADVICE = 20;
/** The rest start folded, unless they failed. */
const SLOWEST_JOBS_OPEN = 5;

export async function writeReport(history: History, file: string): Promise<void> {
  const { text } = page(history);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (cause) {
    throw new KindlingError(
      'CANNOT_WRITE',
      `writeReport() could not write ${file}: ${(cause as Error).message}. Pass a file in a folder that you may write to.`,
      { cause },
    );
  }
}

function page({ jobs: byId, omittedJobs }: History): Markup {
  const jobs = [...byId.values()];
  const advice = adviceFor(jobs);
  const slowest = jobs.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, SLOWEST_JOBS_OPEN);
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Kindling report</title>${STYLE}</head><body>
<h1>Kindling report</h1><p class="soft">${overview(jobs)}${omittedJobs > 0 && ` · ${counted(omittedJobs, 'earlier job')} left out`}</p>
<h2>What to change</h2>
${advice.length === 0 ? html`<p class="soft">Nothing stands out.</p>` : advice.slice(0, MAX_ADVICE).map(adviceCard)}
${advice.length > MAX_ADVICE && html`<p class="soft">And ${whole(advice.length - MAX_ADVICE)} more that matter less.</p>`}
${jobs.length > 0 && html`<h2>Jobs</h2>`}
${jobs.map((job) => jobSection(job, slowest.includes(job) || job.end?.status === 'failed'))}
</body></html>
`;
}

function overview(jobs: readonly JobRecord[]): string {
  if (jobs.length === 0) return 'No job has run yet.';
  const { time, threads } = jobs[0].start;
  const tasks = jobs.reduce((sum, job) => sum + tasksOf(job), 0);
  const failed = jobs.filter(({ end }) => end?.status === 'failed').length;
  return [
    `${counted(jobs.length, 'job')}${failed > 0 ? ` (${failed} failed)` : ''}`,
    ...(tasks > 0 ? [counted(tasks, 'task')] : []),
    counted(threads, 'thread'),
    duration(Math.max(...jobs.map((job) => job.start.time + lengthOf(job))) - time),
    `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
  ].join(' · ');
}

function adviceCard({ kind, title, finding, remedy, stage: { start } }: Advice): Markup {
  return html`<section class="advice" data-kind="${kind}"><h3>${title}</h3>
<p>${finding} <a class="soft" href="#stage-${start.stageId}">Job ${start.jobId}, stage ${start.stageId}</a></p><p>${remedy}</p></section>`;
}
