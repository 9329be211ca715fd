// What is at the path of an output, and whether it may be replaced.
import { columnOfFolder } from '#formats/tables/folder-names.js';
import {
  cannotOverwrite,
  holdsForeign,
  isReplaceable,
  type OutputTarget,
  outputExists,
  STAGING_PREFIX,
} from '../common/names.js';
import { all, type Steps } from '../remote/steps.js';
import { type Bucket, type Objects, partsOf, prefixOf } from './bucket.js';

/** Whether a job may have made this path within its output. */
export function isOutputPath(path: string): boolean {
  const folders = path.split('/');
  const name = (folders.pop() as string).replace(/^(.+=.*)_\$folder\$$/s, '');
  return (name === '' || isReplaceable(name)) && folders.every((folder) => columnOfFolder(folder) !== undefined);
}

/** The keys that a new output replaces, apart from its `own`. It throws if that is not allowed. */
export function* replacedAt(bucket: Bucket, target: OutputTarget, own: ReadonlySet<string>): Steps<string[]> {
  const { key } = partsOf(target.path);
  const prefix = prefixOf(key);
  // Consoles mark a folder by an empty object with its name, and an empty folder is in nobody's way.
  const isOld = (each: string): boolean =>
    !each.endsWith('/') && !own.has(each) && !each.startsWith(prefix + STAGING_PREFIX);
  const isRefused = (each: string): boolean =>
    isOld(each) && !(target.overwrite && isOutputPath(each.slice(prefix.length)));
  const hasEnough = ({ files }: Objects): boolean => [...files.keys()].some(isRefused);
  const [{ files }, head] = yield* all([bucket.list(prefix, true, hasEnough), bucket.head(key)]);
  const old = [...files.keys()].filter(isOld);
  let isObject = !head.failure;
  // Whoever may write need not be allowed to read.
  if (head.failure && head.failure.kind !== 'missing')
    isObject = (yield* bucket.list(key, false, () => true)).files.has(key);
  if (old.length === 0 && !isObject) return [];
  if (!target.overwrite) throw outputExists(target);
  if (isObject && !target.singleFile) throw cannotOverwrite(target, 'it is not a folder');
  const foreign = old.find(isRefused);
  if (foreign !== undefined) throw holdsForeign(target, foreign.slice(prefix.length));
  return isObject ? [key, ...old] : old;
}
