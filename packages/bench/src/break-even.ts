import type { Result } from './measure.js';

/** Where Kindling overtakes a plain script, from the runs of one workload and setting at several scales. */
export interface BreakEven extends Pick<Result, 'workload' | 'memoryLimit' | 'threads'> {
  /** The largest size at which the plain script won. */
  readonly plainWinsAtRows: number | null;
  /** The next size measured: from there on, Kindling won. */
  readonly kindlingWinsFromRows: number | null;
  /** Between those two, taking the speed-up for a power of the size. */
  readonly estimatedRows: number | null;
}

export function breakEvens(results: readonly Result[]): BreakEven[] {
  const groups = new Map<string, Result[]>();
  for (const result of results.filter(({ plain }) => plain !== null)) {
    const key = `${result.workload} ${result.memoryLimit} ${result.threads}`;
    groups.set(key, [...(groups.get(key) ?? []), result]);
  }
  return [...groups.values()].filter((group) => group.length > 1).map(breakEven);
}

function breakEven(group: readonly Result[]): BreakEven {
  const lead = ({ plain, ms }: Result): number => Math.log(plain!.ms / ms);
  const bySize = group.toSorted((a, b) => a.rows - b.rows);
  const lastLoss = bySize.findLastIndex((result) => lead(result) <= 0);
  const lost = bySize[lastLoss];
  const won = bySize[lastLoss + 1];
  const { workload, memoryLimit, threads } = group[0]!;
  return {
    workload,
    memoryLimit,
    threads,
    plainWinsAtRows: lost?.rows ?? null,
    kindlingWinsFromRows: won?.rows ?? null,
    estimatedRows:
      lost && won ? Math.round(lost.rows * (won.rows / lost.rows) ** (lead(lost) / (lead(lost) - lead(won)))) : null,
  };
}
