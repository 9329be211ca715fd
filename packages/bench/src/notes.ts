// The lines of text around a report's table.
import type { BreakEven } from './break-even.js';
import { DEFAULT_LIMIT } from './context-options.js';
import type { Result } from './measure.js';
import { PEERS } from './peers/peer.js';
import type { Report } from './report.js';

export function describeMachine({ machine, cluster, isPinned }: Report): string {
  const memory = `${Math.round(machine.memoryBytes / 2 ** 30)} GiB`;
  const place = cluster === undefined ? '' : `, driving ${cluster} (warm; memory is the driver's alone)`;
  const pinning = isPinned ? ', each run pinned to a core per thread' : '';
  return `Node ${machine.node}, ${machine.platform}, ${machine.cores} cores of ${machine.cpu}, ${memory}${place}${pinning}`;
}

export function describeRuns({ runs, peerRuns }: Report): string {
  const others = Object.entries(peerRuns).flatMap(([peer, count]) => (count === runs ? [] : `${peer}: ${count}`));
  return `${runs === 1 ? 'One run each' : `Medians of ${runs} runs`}${others.length ? ` (${others.join(', ')})` : ''}`;
}

export function footnotes(report: Report): string[] {
  return [
    ...workloadNotes(report),
    ...missingPeers(report),
    ...outsideMeans(report),
    ...report.breakEvens.map(describeBreakEven),
  ];
}

/** Each distinct remark, with the names of the workloads to which it applies. */
function remarks(results: readonly Result[], remarkOn: (result: Result) => string | undefined): [string, string][] {
  return [...new Set(results.flatMap((result) => remarkOn(result) ?? []))].map((remark) => {
    const names = new Set(results.filter((result) => remarkOn(result) === remark).map(({ workload }) => workload));
    return [remark, [...names].join(', ')];
  });
}

function workloadNotes({ results }: Report): string[] {
  return remarks(results, ({ note }) => note).map(([note, names]) => `${names} ${note}.`);
}

function missingPeers({ results }: Report): string[] {
  return PEERS.flatMap((peer) =>
    remarks(results, ({ missing }) => missing[peer]).map(
      ([reason, names]) => `${peer} is missing for ${names} (${reason}).`,
    ),
  );
}

function outsideMeans({ results, geometricMeans }: Report): string[] {
  const counted = geometricMeans.flatMap(({ workloads }) => (workloads.length > 1 ? workloads : []));
  const others = new Set(results.map(({ workload }) => workload).filter((name) => !counted.includes(name)));
  return counted.length > 0 && others.size > 0 ? [`In no geometric mean: ${[...others].join(', ')}.`] : [];
}

function describeBreakEven(found: BreakEven): string {
  const rows = (count: number): string => `${count.toLocaleString('en')} rows`;
  const limit = found.memoryLimit === DEFAULT_LIMIT ? '' : `, limit ${found.memoryLimit}`;
  const subject = `${found.workload}, threads ${found.threads}${limit}`;
  const { plainWinsAtRows: lost, kindlingWinsFromRows: won, estimatedRows } = found;
  if (lost === null) return `${subject}: Kindling wins at every size, down to ${rows(won!)}.`;
  if (won === null) return `${subject}: the plain script wins at the largest size, ${rows(lost)}.`;
  const estimate = rows(Number(estimatedRows!.toPrecision(2)));
  return `${subject}: the plain script wins at ${rows(lost)} and Kindling from ${rows(won)}; even at about ${estimate}.`;
}
