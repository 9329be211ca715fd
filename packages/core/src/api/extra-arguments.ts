// JavaScript ignores an argument too many, and PySpark's methods take several that Kindling's do not.
import { badArgument } from '#base/arguments.js';
import { show } from '#base/errors.js';
import { warnOnce } from '#base/warnings.js';
import { callSite, showSite } from '#closures/inspection/call-site.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Methods that place keys, to which PySpark takes a partition function. */
const PLACES_KEYS =
  /^(partitionBy|groupBy|(group|reduce|fold|aggregate|combine)ByKey|repartitionAndSortWithinPartitions)$/;

function reportExtra(operation: string, most: number, extra: unknown): void {
  if (typeof extra === 'function' && PLACES_KEYS.test(operation)) {
    const wanted = 'a partition function inside a partitioner, in place of the count: { numPartitions, getPartition }';
    throw badArgument(operation, `argument ${most + 1}`, extra, wanted);
  }
  // The call may be right without it, as in `paths.map(sc.textFile, sc)`.
  const site = callSite();
  const call = `${operation}()${site ? ` at ${showSite(site)}` : ''}`;
  const takes = most === 0 ? 'no arguments' : `at most ${most} argument${most === 1 ? '' : 's'}`;
  warnOnce(call, 'KINDLING_EXTRA_ARGUMENT', `${call} takes ${takes}, and ignores ${show(extra)}. Leave that out.`);
}

/** `counts` has the methods whose `length` falls short, because of a default value or a rest parameter. */
export function checkArgumentCounts(prototype: object, counts: Readonly<Record<string, number>>): void {
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const method = descriptor.value as Method | undefined;
    if (typeof method !== 'function' || name in Object.prototype) continue;
    const most = counts[name] ?? method.length;
    const checked: Record<string, Method> = {
      [name](...args) {
        // The method's own refusals say more, so they come first.
        const result = method.apply(this, args);
        const extra = args.length > most ? args.slice(most).find((each) => each !== undefined) : undefined;
        if (extra !== undefined) reportExtra(name, most, extra);
        return result;
      },
    };
    Object.defineProperty(prototype, name, { ...descriptor, value: checked[name] });
  }
}
