// Turns the folders that a reader's files lie in, such as `year=2025`, into typed columns.
import { dirname, sep } from 'node:path';
import { KindlingError, show } from '#base/errors.js';
import { schemeOf } from '#base/urls.js';
import { warn } from '#base/warnings.js';
import { type CsvType, hasFields, type ReadRequest } from '#core/plan/file-formats.js';
import type { FolderColumn } from '#core/plan/ops.js';
import { columnOfFolder, inferFolderType, parseFolderText } from '#formats/tables/folder-names.js';
import type { ListedFile, Listing } from '#stores/common/store.js';

type FileListing = Extract<Listing, { kind: 'files' }>;

/** Gives a function that tells each file's columns. A column has one type in all of them. */
export function folderColumnsIn(
  listings: readonly FileListing[],
  request: ReadRequest,
): (file: ListedFile) => FolderColumn[] | undefined {
  const { format, operation, folderTypes } = request;
  const subject = `${operation}()`;
  warnOfLostColumns(listings, request);
  if (!hasFields(format)) return () => undefined;
  const texts = new Map<string, Set<string>>();
  for (const { files } of listings) {
    for (const file of files) {
      checkSameColumns(subject, files[0], file);
      for (const [name, text] of file.folders) {
        if (!texts.has(name)) texts.set(name, new Set());
        if (text) texts.get(name)?.add(text);
      }
    }
  }
  const unknown = folderTypes.find(([name]) => !texts.has(name));
  if (unknown && listings.some(({ files }) => files.length > 0)) {
    const message = `${subject} got ${show(unknown[0])} in folderColumns, but the folders give ${show([...texts.keys()])}. Correct the name, or pass the folder above those.`;
    throw new KindlingError('BAD_ARGUMENT', message);
  }

  const given = new Map([...(format.type === 'csv' ? format.columns : []), ...folderTypes]);
  function typeOf(name: string, values: readonly string[]): CsvType {
    if (given.has(name) || format.type === 'csv') return given.get(name) ?? 'string';
    const noted = new Set(listings.flatMap(({ savedTypes }) => savedTypes.get(name) ?? []));
    const [type] = noted;
    const fits = noted.size === 1 && values.every((text) => parseFolderText(text, type) !== undefined);
    return fits ? type : values.length === 0 ? 'string' : inferFolderType(values);
  }
  const types = new Map([...texts].map(([name, values]) => [name, typeOf(name, [...values])]));
  const isWanted = (name: string): boolean => format.type !== 'parquet' || (format.columns?.includes(name) ?? true);

  return ({ path, folders }) => {
    if (folders.length === 0) return undefined;
    return folders
      .filter(([name]) => isWanted(name))
      .map(([name, text]) => {
        const type = types.get(name) as CsvType;
        const value = parseFolderText(text, type);
        if (value !== undefined) return [name, value];
        const message = `${subject} cannot read ${show(text)} as a ${type}, for the column ${show(name)} of ${dirname(path)}. Rename the folder, or read the column as 'string'.`;
        throw new KindlingError('BAD_INPUT', message);
      });
  };
}

function checkSameColumns(subject: string, first: ListedFile, other: ListedFile): void {
  const [a, b] = [first, other].map(({ folders }) => folders.map(([name]) => name));
  if (a.length === b.length && a.every((name, i) => name === b[i])) return;
  throw new KindlingError(
    'BAD_INPUT',
    `${subject} found the folder columns ${show(a)} above ${first.path}, but ${show(b)} above ${other.path}. ` +
      "Move one of them, or read the files without those columns, with a pattern that ends in '/**'.",
  );
}

/** The folders right above a file that hold a column which its rows will lack. */
function lostFoldersOf({ path, folders }: ListedFile, takesColumns: boolean): string[] {
  const steps = dirname(path).split(schemeOf(path) ? '/' : sep);
  const above = steps.slice(0, takesColumns ? steps.length - folders.length : steps.length);
  return above.slice(above.findLastIndex((step) => columnOfFolder(step) === undefined) + 1);
}

function warnOfLostColumns(listings: readonly FileListing[], { format, operation, withPath }: ReadRequest): void {
  const takesColumns = hasFields(format);
  if (withPath || (!takesColumns && format.type !== 'text')) return;
  const seen = new Set<string>();
  for (const { files, isGlob } of listings) {
    for (const file of files) {
      const lost = file.path.includes('=') ? lostFoldersOf(file, takesColumns).join('/') : '';
      if (lost === '') continue;
      // Whoever names one such folder outright knows what it holds.
      if (takesColumns ? seen.add(lost).size === 1 && !isGlob : file.folders.length === 0) continue;
      const wayOut = takesColumns
        ? 'To get them, pass the folder that holds those, without a pattern. Or pass'
        : 'Pass';
      warn(
        'IGNORED_FOLDER_COLUMNS',
        `${operation}() reads ${file.path} without the columns in its folders, ${lost}. ${wayOut} { withPath: true } to get each row's path.`,
      );
      return;
    }
  }
}
