// What the readers of one split's columns share.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { Pool } from '#columns/batches/pool.js';
import type { ParquetFormat } from '#core/plan/file-formats.js';
import type { InputFile } from '../../io/input-file.js';
import type { ReadReport } from '../../io/read-report.js';
import type { Finding } from './computed.js';
import { blame, type Footer, leavesOf } from './footer.js';
import { type LeafType, leafType, Rounding } from './values.js';

/** An error or a warning that is due before a row of the batch. */
export interface Incident {
  readonly row: number;
  /** The place of its leaf within the row. */
  readonly position: number;
  readonly isError: boolean;
  raise(): void;
}

export class Scan {
  readonly file: InputFile;
  readonly footer: Footer;
  readonly format: ParquetFormat;
  readonly #pools: Pool[] = [];
  /** The memory of the current batch. */
  readonly batchPool = this.newPool();
  /** The memory of a page before it is decompressed. */
  readonly inputPool = this.newPool();
  readonly #roundings: ReadonlyMap<string, Rounding>;
  readonly #positions: ReadonlyMap<SchemaTree, number>;

  constructor(
    file: InputFile,
    footer: Footer,
    format: ParquetFormat,
    columns: readonly SchemaTree[],
    report: ReadReport,
  ) {
    this.file = file;
    this.footer = footer;
    this.format = format;
    this.#roundings = new Map(columns.map(({ element: { name } }) => [name, new Rounding(name, report)]));
    this.#positions = new Map(columns.flatMap(leavesOf).map((leaf, i) => [leaf, i]));
  }

  /** Its memory serves until `end`. */
  newPool(): Pool {
    const pool = new Pool();
    this.#pools.push(pool);
    return pool;
  }

  /** Call it once the last batch is no longer valid. */
  end(): void {
    for (const pool of this.#pools) pool.release();
  }

  roundingOf(node: SchemaTree): Rounding {
    return this.#roundings.get(node.path[0])!;
  }

  /** Messages name the top-level column, unless `element` is given. */
  typeOf(node: SchemaTree, element: SchemaElement = { ...node.element, name: node.path[0] }): LeafType {
    return leafType(element, this.format, this.file.path, this.roundingOf(node));
  }

  incidentOf(finding: Finding, row: number, leaf: SchemaTree, what: string): Incident {
    const raise = (): void => {
      if ('error' in finding) throw blame(this.file, what, finding.error);
      finding.rounding.warn();
    };
    return { row, position: this.#positions.get(leaf)!, isError: 'error' in finding, raise };
  }
}
