// Fetches bytes before a format asks for them, a few requests at a time, and lets go of those that it has passed.
import type { ByteRange, ReadOrder } from '#formats/io/bytes.js';
import type { Transfer } from './channel.js';

/** The first request for a range is small, so that reading can start soon. Later ones double. */
const LEAST_SEGMENT_BYTES = 256 << 10;
const MOST_SEGMENT_BYTES = 4 << 20;
/** How far ahead it fetches. It starts lower, since a task may want only a few rows. */
const FIRST_WINDOW_BYTES = 8 << 20;
const WINDOW_BYTES = 24 << 20;
const WINDOW_REQUESTS = 32;
/** Neighbours are fetched together if the bytes between them are at most this share of the second. */
const MAX_GAP_SHARE = 1 / 16;

/** The bytes of one request. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly group: number;
  /** Where its range starts. */
  readonly origin: number;
  /** Reading this far into its range makes it obsolete. Formats do go back a little. */
  readonly keptUntil: number;
  transfer?: Transfer<Uint8Array>;
  isTouched?: boolean;
}

function joined(ranges: readonly ByteRange[], mostBytes: number): ByteRange[] {
  const result: [number, number][] = [];
  for (const [from, to] of ranges.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && to <= last[1]) continue;
    if (last && from - last[1] <= (to - from) * MAX_GAP_SHARE && to - last[0] <= mostBytes) last[1] = to;
    else result.push([from, to]);
  }
  return result;
}

/** The ranges of a group are read side by side, so their segments take turns, each by its share of its range. */
function segmentsOf(ranges: readonly ByteRange[], group: number): Segment[] {
  const most = Math.max(
    LEAST_SEGMENT_BYTES,
    Math.min(MOST_SEGMENT_BYTES, Math.floor(WINDOW_BYTES / 2 / ranges.length)),
  );
  const shares: [number, Segment][] = [];
  for (const [origin, end] of joined(ranges, most)) {
    for (let from = origin, to: number; from < end; from = to) {
      const length = group > 0 ? most : Math.min(most, Math.max(LEAST_SEGMENT_BYTES, from - origin));
      to = end - from < length + LEAST_SEGMENT_BYTES ? end : from + length;
      shares.push([(from - origin) / (end - origin), { from, to, group, origin, keptUntil: to + most }]);
    }
  }
  return shares.sort(([a], [b]) => a - b).map(([, segment]) => segment);
}

export class ReadAhead {
  readonly #fetch: (from: number, to: number) => Transfer<Uint8Array>;
  /** The segments that are not asked for yet, the next one last. */
  #queue: Segment[];
  #started: Segment[] = [];
  #window = FIRST_WINDOW_BYTES;

  /** The ranges must lie in the file. */
  constructor(order: ReadOrder, fetch: (from: number, to: number) => Transfer<Uint8Array>) {
    this.#fetch = fetch;
    this.#queue = order.flatMap(segmentsOf).reverse();
    this.#fillWindow();
  }

  /** The segment that holds a byte, if there is one. It has been asked for. */
  segmentAt(offset: number): Segment | undefined {
    const holds = ({ from, to }: Segment): boolean => from <= offset && offset < to;
    const segment = this.#started.find(holds) ?? this.#queue.findLast(holds);
    if (segment === undefined || segment.isTouched) return segment;
    if (segment.transfer === undefined) this.#start(segment);
    segment.isTouched = true;
    const isObsolete = ({ group, origin, keptUntil }: Segment): boolean =>
      group < segment.group || (origin === segment.origin && keptUntil <= segment.from);
    for (const each of this.#started) if (isObsolete(each)) each.transfer?.cancel();
    this.#started = this.#started.filter((each) => !isObsolete(each));
    this.#queue = this.#queue.filter((each) => each !== segment && !isObsolete(each));
    this.#window = Math.min(WINDOW_BYTES, this.#window + 2 * (segment.to - segment.from));
    this.#fillWindow();
    return segment;
  }

  close(): void {
    for (const { transfer } of this.#started.splice(0)) transfer?.cancel();
    this.#queue = [];
  }

  #fillWindow(): void {
    const ahead = this.#started.filter(({ isTouched }) => !isTouched);
    let bytes = ahead.reduce((sum, { from, to }) => sum + to - from, 0);
    for (let count = ahead.length; count < WINDOW_REQUESTS && bytes < this.#window && this.#queue.length > 0; count++) {
      const segment = this.#queue.pop() as Segment;
      this.#start(segment);
      bytes += segment.to - segment.from;
    }
  }

  #start(segment: Segment): void {
    segment.transfer = this.#fetch(segment.from, segment.to);
    this.#started.push(segment);
  }
}
