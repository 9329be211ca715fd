import { type StepInfo, worksOnBlocks } from '../events.js';
import type { JobRecord, StageRecord } from '../history.js';
import { now } from '../metrics.js';
import { at, bytes, counted, duration, stageLabel, stageName, stageSites, whole } from '../wording.js';
import { html, type Markup } from './markup.js';
import { stageGraph } from './stage-graph.js';
import { colourOf } from './style.js';
import { partitionSizes, timeline } from './task-charts.js';

const MAX_FAILURES_SHOWN = 20;

export const lengthOf = ({ start, end }: JobRecord): number => end?.duration ?? now() - start.time;

export const tasksOf = ({ stages }: JobRecord): number => stages.reduce((sum, { started }) => sum + started, 0);

export function jobSection(job: JobRecord, isOpen: boolean): Markup {
  const { start, end, stages, omittedStages, omittedTasks } = job;
  const status = end?.status ?? 'running';
  const failed = stages.reduce((sum, stage) => sum + stage.failed, 0);
  const facts = [
    duration(lengthOf(job)),
    ...(stages.length > 0 ? [counted(stages.length + omittedStages, 'stage'), counted(tasksOf(job), 'task')] : []),
    ...(failed > 0 ? [counted(failed, 'failed attempt')] : []),
  ];
  // A stage that another job waits for can outlast this one.
  const span = Math.max(0.1, lengthOf(job), ...stages.map(({ lastActive }) => lastActive - start.time));
  const body =
    stages.length === 0
      ? html`<p class="soft">${status === 'failed' ? 'It failed before any task started.' : 'It ran no task of its own.'}</p>`
      : html`<h4>Stages</h4>${stageGraph(stages)}<h4>Tasks by thread</h4>${timeline(job, span)}${stageTable(stages)}${failures(stages)}`;
  return html`<details class="job" id="job-${start.jobId}"${isOpen && html` open`}>
<summary><b>Job ${start.jobId}: ${start.operation}</b>${at(start.site)}<span class="soft">${facts.join(' · ')}</span>
${status !== 'succeeded' && html`<b class="${status}">${status}</b>`}</summary>
${end?.error !== undefined && html`<pre class="${status}">${end.error}</pre>`}
${omittedTasks + omittedStages > 0 && html`<p class="soft">To bound memory, the charts leave out ${counted(omittedTasks, 'task')} and ${counted(omittedStages, 'stage')}. A stage’s totals count all its tasks.</p>`}
${body}</details>`;
}

function stageTable(stages: readonly StageRecord[]): Markup {
  const figures = ['Tasks', 'Time', 'Rows in', 'Rows out', 'Shuffled', 'Spilled'].map((name) => html`<th>${name}</th>`);
  return html`<div class="scroll"><table><tr><th class="text">Stage</th>${figures}<th class="text">Partition sizes</th></tr>
${stages.map(stageRow)}</table></div>`;
}

function stageRow(stage: StageRecord): Markup {
  const { start, end, metrics, succeeded, failed, omittedSteps } = stage;
  // One call may make several steps.
  const isRepeat = ({ operation, site, name }: StepInfo, i: number): boolean =>
    omittedSteps === 0 &&
    name === undefined &&
    operation === start.steps[i + 1]?.operation &&
    at(site) === at(start.steps[i + 1].site);
  const steps = start.steps
    .filter((step, i) => !isRepeat(step, i))
    .map(
      ({ name, operation, site }, i) =>
        html`${i > 0 && ' → '}${omittedSteps > 0 && i === start.steps.length / 2 && `${whole(omittedSteps)} more → `}<span title="${operation}${at(site)}">${operation}${name !== undefined && ` “${name}”`}</span>`,
    );
  const size = (value: number): string => (value === 0 ? '–' : bytes(value));
  return html`<tr id="stage-${start.stageId}" class="${colourOf(start.stageId)}">
<td class="text"><span class="dot"></span><b>${start.stageId}. ${stageName(start)}</b> <span title="${stageLabel(start)}">${stageSites(start)}</span><br><small>${steps}</small>${optimizations(stage)}</td>
<td>${whole(succeeded)}${succeeded < start.tasks && ` of ${whole(start.tasks)}`}${failed > 0 && html`<br><small class="failed">${whole(failed)} failed</small>`}</td>
<td>${end === undefined ? 'running' : duration(end.duration)}</td><td>${whole(metrics.rowsIn)}</td><td>${whole(metrics.rowsOut)}</td>
<td>${size(metrics.shuffleBytesWritten)}</td><td>${size(metrics.spilledBytes)}</td><td>${!worksOnBlocks(start.kind) && partitionSizes(stage)}</td></tr>`;
}

function optimizations({ start, metrics: { compiledRows, slowRows } }: StageRecord): Markup[] {
  const lines = start.steps.flatMap(({ operation, site, reads }) => (reads ? `${operation}${at(site)} ${reads}` : []));
  if (compiledRows + slowRows > 0)
    lines.push(`${counted(compiledRows, 'row')} compiled, ${whole(slowRows)} on the slow path`);
  return lines.map((line) => html`<br><small class="soft">${line}</small>`);
}

function failures(stages: readonly StageRecord[]): Markup | undefined {
  const total = stages.reduce((sum, { failed }) => sum + failed, 0);
  if (total === 0) return undefined;
  const shown = stages
    .flatMap(({ tasks }) => tasks.filter(({ status }) => status === 'failed'))
    .slice(0, MAX_FAILURES_SHOWN);
  return html`<h4>Failed attempts</h4>${shown.map(
    ({ stageId, partitionId, attempt, error }) =>
      html`<pre class="failure"><b class="failed">Stage ${stageId}, partition ${partitionId}, attempt ${attempt}:</b> ${error}</pre>`,
  )}${total > shown.length && html`<p class="soft">And ${whole(total - shown.length)} more.</p>`}`;
}
