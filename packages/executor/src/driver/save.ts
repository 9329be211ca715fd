// The driver's side of a save.
import { posix } from 'node:path';
import { KindlingError, show } from '#base/errors.js';
import { zlib } from '#base/lazy.js';
import { emitWarnings } from '#core/files/warnings.js';
import type { CsvType, Field, FileTarget, WriteFormat } from '#core/plan/file-formats.js';
import type { S3Settings } from '#core/plan/ops.js';
import { Plan } from '#core/plan/plan.js';
import { typeNotesFor } from '#formats/tables/folder-names.js';
import { mergeFields, needsInference } from '#formats/tables/schema.js';
import { storeOf } from '#stores/catalog/stores.js';
import { partName } from '#stores/common/names.js';
import type { Output, Placement } from '#stores/common/store.js';
import type { PartOutput, ReadableFile, SaveReport, WrittenFile } from '../protocol/messages.js';
import type { Run } from './run.js';

/** Runs a task for each partition of a plan. `accept` hears of each one's files at once, also if another then fails. */
export type WriteParts = (
  plan: Plan,
  outputOf: (partition: number) => PartOutput,
  accept: (files: readonly WrittenFile[]) => void,
) => Promise<SaveReport[]>;

type PartOptions = Omit<PartOutput, 'staging'>;

/** A task holds a row group for each folder that it is writing. */
const PARTITIONED_ROW_GROUP_BYTES = 4 << 20;

export async function saveFiles(
  { operation, scope }: Run,
  s3: S3Settings,
  plan: Plan,
  target: FileTarget,
  write: WriteParts,
): Promise<void> {
  const { path, overwrite, singleFile, format } = target;
  if (format.compression === 'zstd' && !('zstdCompressSync' in zlib())) {
    const message = `${operation}() cannot write zstd on Node ${process.version}. Use Node 22.15 or later, or 'snappy' or 'gzip'.`;
    throw new KindlingError('BAD_ARGUMENT', message);
  }
  // Missing input is reported before anything is made.
  void plan.count;
  const output = await storeOf(path).output(path, { overwrite, singleFile, operation, s3, scope });
  try {
    const save = new Save(operation, target, output, write);
    const files = await (singleFile ? save.toFile(plan) : save.toFolder(plan));
    emitWarnings(
      operation,
      files.flatMap(({ report }) => report.warnings ?? []),
    );
  } finally {
    await output.discard();
  }
}

const withColumns = (format: WriteFormat, columns: readonly Field[] | undefined): WriteFormat =>
  'columns' in format ? { ...format, columns } : format;

class Save {
  readonly #operation: string;
  readonly #target: FileTarget;
  readonly #output: Output;
  readonly #writeParts: WriteParts;

  constructor(operation: string, target: FileTarget, output: Output, write: WriteParts) {
    this.#operation = operation;
    this.#target = target;
    this.#output = output;
    this.#writeParts = write;
  }

  async toFolder(plan: Plan): Promise<readonly WrittenFile[]> {
    const { extension, partitioning } = this.#target;
    const format = this.#formatOfParts();
    const nameOf = (partition = 0): string => partName(partition, plan.count) + extension;
    // A part that may have to be repaired must not take the place of an old one before that is done.
    const isPlaced = !needsInference(format) || !this.#output.replaces;
    const reports = await this.#write(plan, (i) => ({ format, partitioning, place: isPlaced ? nameOf(i) : undefined }));
    const partitions = reports.flatMap(({ files }, partition) => files.map(() => partition));
    let files: readonly WrittenFile[] = reports.flatMap((report) => report.files);
    let notes: string[] = [];
    if (files.length > 0) {
      const types = partitioning && this.#folderTypesIn(reports, partitioning.names);
      // Only these formats' readers infer the types of folders.
      if (types && (format.type === 'parquet' || format.type === 'jsonLines'))
        notes = typeNotesFor(types, new Set(files.map(({ folder }) => folder)));
      const hasColumns = this.#columnsOf(files, format)?.length !== 0;
      files = await this.#repaired(files, format, (i) => nameOf(partitions[i]));
      // DuckDB opens one CSV file that has not even a header, but not several.
      if (format.type === 'csv' && !hasColumns) files = files.slice(0, 1);
    } else if (partitioning || 'columns' in format || format.type === 'jsonLines') {
      // Other tools refuse a folder without any file.
      files = await this.#withoutRows([{ format: this.#target.format, place: nameOf() }]);
    }
    const placements = files.map((file, i): Placement => [file, posix.join(file.folder, nameOf(partitions[i]))]);
    await this.#output.commitFolder(placements, notes);
    return files;
  }

  /** The tasks write parts side by side, as for a folder, and one more joins them. */
  async toFile(plan: Plan): Promise<readonly WrittenFile[]> {
    const whole = this.#target.format;
    const hasHead = whole.type === 'csv' && plan.count > 1;
    const format = hasHead ? { ...whole, header: false, bom: false } : whole;
    const place = plan.count > 1 ? undefined : '';
    const reports = await this.#write(plan, () => ({ format, place: needsInference(format) ? undefined : place }));
    let files: readonly WrittenFile[] = reports.flatMap((report) => report.files);
    if (files.length === 0) files = await this.#withoutRows([{ format, place }]);
    const complete = withColumns(whole, this.#columnsOf(files, format));
    // Parquet's parts get their missing columns as they are joined.
    if (format.type !== 'parquet' || files.length === 1) files = await this.#repaired(files, format, () => place);
    if (hasHead) files = [...(await this.#withoutRows([{ format: complete }])), ...files];
    const joins = files.length > 1 && (await this.#readable(files));
    const [file] = joins ? await this.#withoutRows([{ format: complete, joins, place: '' }]) : files;
    await this.#output.commitFile(file);
    return files;
  }

  #formatOfParts(): WriteFormat {
    const { format, partitioning } = this.#target;
    if (partitioning === undefined || !('columns' in format)) return format;
    const columns = format.columns?.filter(([name]) => !partitioning.names.includes(name));
    return format.type === 'csv'
      ? { ...format, columns }
      : { ...format, columns, rowGroupBytes: PARTITIONED_ROW_GROUP_BYTES };
  }

  #write(plan: Plan, optionsOf: (partition: number) => PartOptions): Promise<SaveReport[]> {
    const output = this.#output;
    const { staging } = output;
    return this.#writeParts(
      plan,
      (i) => ({ staging, ...optionsOf(i) }),
      (files) => output.accept(files),
    );
  }

  async #readable(files: readonly WrittenFile[]): Promise<ReadableFile[]> {
    const versions = await this.#output.readBack(files);
    return files.map((file, i) => ({ ...file, version: versions[i] }));
  }

  /** Runs tasks that make one file each, from no rows or from other files. */
  async #withoutRows(outputs: readonly PartOptions[]): Promise<WrittenFile[]> {
    const plan = new Plan(this.#operation, { kind: 'range', start: 0, step: 1, size: 0, count: outputs.length }, []);
    const reports = await this.#write(plan, (i) => outputs[i]);
    return reports.map(({ files }) => files[0]);
  }

  #columnsOf(files: readonly WrittenFile[], format: WriteFormat): readonly Field[] | undefined {
    const given = 'columns' in format ? format.columns : undefined;
    if (!needsInference(format)) return given;
    return files.reduce((all, { report }) => mergeFields(all, report.inference!.columns, ''), given ?? []);
  }

  /**
   * The columns are known only once every row has been seen, so each task has written those of its own rows. Mostly they
   * all agree. A part that does not is copied with the others' columns added, and no row is computed again.
   */
  async #repaired(
    files: readonly WrittenFile[],
    format: WriteFormat,
    placeOf: (index: number) => string | undefined,
  ): Promise<readonly WrittenFile[]> {
    if (!needsInference(format)) return files;
    const columns = this.#columnsOf(files, format);
    if (columns?.length === 0 && this.#target.partitioning) {
      throw this.#refusal('the rows have no fields besides those of partitionBy. Leave at least one for the files.');
    }
    const wanted = JSON.stringify(columns);
    const stale = [...files.keys()].filter((i) => {
      const { inference } = files[i].report;
      return (
        !inference?.isComplete || JSON.stringify(inference.columns) !== wanted || !this.#output.canCommit(files[i])
      );
    });
    if (stale.length === 0) return files;
    const originals = await this.#readable(stale.map((i) => files[i]));
    const copies = await this.#withoutRows(
      originals.map((repairs, i) => ({ format: { ...format, columns }, repairs, place: placeOf(stale[i]) })),
    );
    const copyOf = new Map(stale.map((index, i) => [index, copies[i]]));
    return files.map((file, i) => copyOf.get(i) ?? file);
  }

  #folderTypesIn(reports: readonly SaveReport[], names: readonly string[]): Map<string, CsvType> {
    const found = reports.map(({ folderTypes = [] }) =>
      [...folderTypes].map(([name, kind]): Field => [name, { kind }]),
    );
    const types = new Map(found.reduce((all: readonly Field[], fields) => mergeFields(all, fields, ''), []));
    const missing = names.find((name) => !types.has(name));
    if (missing !== undefined)
      throw this.#refusal(`no row has the field ${show(missing)}. Correct the option partitionBy.`);
    return new Map([...types].flatMap(([name, { kind }]) => (kind === 'unknown' ? [] : [[name, kind as CsvType]])));
  }

  #refusal(problem: string): KindlingError {
    return new KindlingError('CANNOT_WRITE', `${this.#operation}() cannot write ${this.#target.path}: ${problem}`);
  }
}
