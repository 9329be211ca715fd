import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { loadLocalPackage } from '../peers/local-package.js';

/** The file itself, or the parts in a folder that a job saved. */
export function partsOf(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => (name.startsWith('part-') ? join(path, name) : []));
}

/** How a plain script reads Parquet: a row group at a time, so that the whole file is never in memory as objects. */
export async function eachParquetRow<Row>(
  path: string,
  columns: (keyof Row & string)[] | undefined,
  visit: (row: Row) => void,
): Promise<void> {
  const { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } =
    loadLocalPackage<typeof import('hyparquet')>('hyparquet');
  for (const part of partsOf(path)) {
    const file = await asyncBufferFromFile(part);
    const metadata = await parquetMetadataAsync(file);
    let rowEnd = 0;
    for (const group of metadata.row_groups) {
      const rowStart = rowEnd;
      rowEnd += Number(group.num_rows);
      for (const row of await parquetReadObjects({ file, metadata, columns, rowStart, rowEnd })) visit(row as Row);
    }
  }
}
