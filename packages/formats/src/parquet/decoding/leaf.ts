// Reads one leaf of the schema, through all row groups of a split.
import type { SchemaTree } from 'hyparquet';
import { show } from '#base/errors.js';
import type { Column } from '#columns/batches/column.js';
import { Pool } from '#columns/batches/pool.js';
import { Dictionary, DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { ChunkReader, type Entries } from './chunk-reader.js';
import type { Finding } from './computed.js';
import { type Convert, converterFor, gathered } from './conversion.js';
import { chunkOf, guarded } from './footer.js';
import type { RowGroup } from './footer-index.js';
import { type Depth, MAX_LEVEL, rowOf } from './levels.js';
import { PageReader } from './pages.js';
import type { Incident, Scan } from './scan.js';
import { gatherIntegers, Stored } from './stored.js';
import type { LeafType } from './values.js';

/** About what an entry takes in a batch, besides its bytes in the page. */
const ENTRY_BYTES = 8;

export class Leaf {
  readonly node: SchemaTree;
  readonly depth: Depth;
  /** Those of the current batch. */
  entries!: Entries;
  readonly #scan: Scan;
  readonly #what: string;
  readonly #kind: LeafType['kind'];
  readonly #convert: Convert;
  readonly #pagePool: Pool;
  #dictionaryPool: Pool;
  #chunk!: ChunkReader;
  /** The chunk's dictionary once it is converted, or `null` if its values must be converted row by row. */
  #dictionary: Column | Dictionary | null | undefined;
  /** Once some strings came without a dictionary, all do, which keeps the layout steady. */
  #keepsCodes = true;

  constructor(scan: Scan, node: SchemaTree, depth: Depth) {
    const type = scan.typeOf(node);
    this.node = node;
    this.depth = depth;
    this.#scan = scan;
    this.#what = `the column ${show(node.path.join('.'))}`;
    this.#pagePool = scan.newPool();
    this.#dictionaryPool = scan.newPool();
    this.#kind = type.kind;
    this.#convert = converterFor(type, node.element.type, scan.roundingOf(node));
  }

  /** Gives an estimate of the bytes that all of the chunk would take in memory. */
  open(group: RowGroup): number {
    return this.guarded(() => {
      const { file, footer, inputPool } = this.#scan;
      const { element } = this.node;
      const chunk = chunkOf(footer, group, this.node);
      if (chunk === undefined) throw new Error('its data is not in this file');
      if (chunk.type !== element.type) throw new Error('its data is not of its type');
      if (this.depth.definition > MAX_LEVEL) throw new Error(`it is nested more than ${MAX_LEVEL} deep`);
      // A dictionary of strings must never change, as others may keep it.
      if (this.#kind === 'text') this.#dictionaryPool = new Pool();
      const layout = { element, depth: this.depth, pagePool: this.#pagePool, dictionaryPool: this.#dictionaryPool };
      this.#chunk = new ChunkReader(new PageReader(file, chunk, inputPool), layout, group.rows);
      this.#dictionary = undefined;
      return chunk.bytes + ENTRY_BYTES * chunk.entries;
    });
  }

  available(most: number): number {
    return this.guarded(() => this.#chunk.available(most));
  }

  advance(rows: number): void {
    this.entries = this.guarded(() => this.#chunk.read(rows, this.#scan.batchPool));
  }

  /** The values of the batch, with anything in those of the `slots` that hold none. */
  column(slots: Uint8Array | undefined, incidents: Incident[]): Column {
    return this.guarded(() => {
      const pool = this.#scan.batchPool;
      const { values } = this.entries;
      const count = values instanceof Stored ? values.count : values.length;
      const indices = slots && slots.length > count ? indicesOf(slots, this.depth.definition, pool) : undefined;
      if (values instanceof Stored) this.#keepsCodes = false;
      else {
        const dictionary = this.#convertedDictionary();
        if (dictionary !== null)
          return this.#lookUp(dictionary, indices ? gatherIntegers(values, indices, pool) : values);
      }
      const findings: Finding[] = [];
      const column = this.#convert(this.#chunk.storedOf(values, pool), pool, findings);
      for (const finding of findings) {
        const row = rowOf(this.entries, this.depth, finding.index);
        incidents.push(this.#scan.incidentOf(finding, row, this.node, this.#what));
      }
      return indices ? gathered(column, indices, pool) : column;
    });
  }

  guarded<T>(read: () => T): T {
    return guarded(this.#scan.file, this.#what, read);
  }

  #lookUp(dictionary: Column | Dictionary, codes: Int32Array): Column {
    const pool = this.#scan.batchPool;
    if (!(dictionary instanceof Dictionary)) return gathered(dictionary, codes, pool);
    return this.#keepsCodes ? new DictionaryColumn(codes, dictionary) : gathered(dictionary.entries, codes, pool);
  }

  /** What is found in a dictionary counts only at the rows that use that entry. */
  #convertedDictionary(): Column | Dictionary | null {
    if (this.#dictionary !== undefined) return this.#dictionary;
    const stored = this.#chunk.dictionary;
    if (stored === undefined || stored.count === 0 || this.#kind === 'checked') return null;
    const findings: Finding[] = [];
    const column = this.#convert(stored, this.#dictionaryPool, findings);
    if (findings.length > 0) this.#dictionary = null;
    else this.#dictionary = column instanceof Utf8Column ? new Dictionary(column, stored.count) : column;
    return this.#dictionary;
  }
}

/** The index of each slot's value. A slot without one gets that of a value nearby. */
function indicesOf(slots: Uint8Array, definition: number, pool: Pool): Int32Array {
  const indices = pool.integers(slots.length);
  let last = -1;
  for (let i = 0; i < slots.length; i++) {
    last += +(slots[i] === definition);
    indices[i] = Math.max(0, last);
  }
  return indices;
}
