// Finds the files that tasks will import, so that an executor's host needs none of them. They keep their paths and
// their links, under another root, and so Node resolves everything there as it does here.
import { type Dirent, existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KindlingError } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import { OWN_ROOT, packageRootOf } from '#closures/inspection/packages.js';

export type Entry = readonly [kind: 'file' | 'program' | 'link' | 'folder', path: string, content: string | Uint8Array];

const KINDLING = resolve(OWN_ROOT, '../..');
/** It is larger than all the rest of Kindling, and so travels only once a task needs it. */
const S3_SDK = '@aws-sdk/client-s3';
const SOURCE_MAP = /\.[cm]?[jt]s\.map$/;
/** Only of Kindling and its dependencies is it known that they read none of these. */
const UNUSED_BY_KINDLING = /\.(map|md|d\.[cm]?ts)$/;
const CODE = /\.[cm]?[jt]sx?$/;
/** Whatever may name a module. Only the names that resolve count. */
const QUOTED_NAME = /(?:\bfrom|\bimport|\()\s*(['"`])([^'"`\s]+)\1/g;
const PACKAGE_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=$|\/)/;

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

export class Shipment {
  readonly #seen = new Set<string>();
  #closures = new WeakSet<SerializedClosure>();
  #entries: Entry[] = [];

  /** What these serialized closures and Kindling itself need, and no earlier call has given. */
  take(operation: string, closures: Iterable<SerializedClosure>, usesS3: boolean): Entry[] {
    const seenBefore = this.#seen.size;
    try {
      this.#addPackage(KINDLING, UNUSED_BY_KINDLING);
      if (usesS3) this.#addDependency(KINDLING, S3_SDK, UNUSED_BY_KINDLING);
      for (const serialized of closures) this.#addClosure(serialized);
      return this.#entries;
    } catch (cause) {
      // None of it is sent, so a later job must look again.
      for (const item of [...this.#seen].slice(seenBefore)) this.#seen.delete(item);
      this.#closures = new WeakSet();
      const problem = `${operation}() could not read a module that has to travel to the cluster: ${(cause as Error).message}.`;
      throw new KindlingError('CANNOT_IMPORT', `${problem} Make it readable, or install its package again.`, { cause });
    } finally {
      this.#entries = [];
    }
  }

  #isNew(role: string, path: string): boolean {
    return this.#seen.size < this.#seen.add(`${role} ${path}`).size;
  }

  #addClosure(serialized: SerializedClosure): void {
    if (this.#closures.has(serialized)) return;
    this.#closures.add(serialized);
    for (const { module, entry } of [...serialized.references, ...serialized.hooks.map(({ owner }) => owner)]) {
      for (const name of entry === undefined ? [module] : [module, entry]) {
        if (name.startsWith('file:') || isAbsolute(name))
          this.#addModule(isAbsolute(name) ? name : fileURLToPath(name));
      }
    }
    for (const importer of serialized.importers) {
      if (packageRootOf(importer) !== undefined) this.#addModule(importer);
      else for (const { text } of serialized.code) this.#addImports(importer, text);
    }
    for (const hook of serialized.hooks) this.#addClosure(hook.serialized);
    for (const { source = [] } of [...serialized.references, ...(serialized.codecs ?? [])]) {
      for (const part of source) this.#addClosure(part);
    }
  }

  /** Adds the links on the way to a path, and gives where they lead. */
  #follow(path: string): string {
    if (dirname(path) === path) return path;
    const here = join(this.#follow(dirname(path)), basename(path));
    if (!lstatSync(here).isSymbolicLink()) return here;
    const target = realpathSync(here);
    if (this.#isNew('file', here)) this.#entries.push(['link', here, relative(dirname(here), target) || '.']);
    return target;
  }

  #addFile(path: string): void {
    if (!this.#isNew('file', path)) return;
    this.#entries.push([statSync(path).mode & 0o100 ? 'program' : 'file', path, readFileSync(path)]);
  }

  /** One that is missing is reported by the task that imports it. */
  #addModule(given: string): void {
    if (!isFile(given)) return;
    const path = this.#follow(given);
    const root = packageRootOf(path);
    if (root !== undefined) this.#addPackage(root === OWN_ROOT ? KINDLING : resolve(root));
    else if (this.#isNew('module', path)) {
      this.#addFile(path);
      if (CODE.test(path)) this.#addImports(path, readFileSync(path, 'utf8'));
    }
  }

  /** For one of the user's own files, of which only those travel that are named. */
  #addImports(importer: string, code: string): void {
    const folder = dirname(importer);
    if (!existsSync(folder)) return;
    if (this.#isNew('folder', folder)) {
      this.#entries.push(['folder', this.#follow(folder), '']);
      let scope = folder;
      while (!isFile(join(scope, 'package.json')) && dirname(scope) !== scope) scope = dirname(scope);
      if (isFile(join(scope, 'package.json'))) this.#addFile(this.#follow(join(scope, 'package.json')));
    }
    for (const [, , name] of code.matchAll(QUOTED_NAME)) {
      if (isBuiltin(name) || name.startsWith('/')) continue;
      const packageName = PACKAGE_NAME.exec(name)?.[0];
      if (packageName !== undefined && this.#addDependency(folder, packageName)) continue;
      const found = orUndefined(() => createRequire(importer).resolve(name));
      if (found === undefined) continue;
      // By the name that the code uses too, which may lead through a link.
      if (name.startsWith('.')) this.#addModule(resolve(folder, name));
      this.#addModule(found);
    }
  }

  /** Says whether the package is installed. */
  #addDependency(folder: string, name: string, leftOut?: RegExp): boolean {
    for (let parent = folder; ; parent = dirname(parent)) {
      const root = join(parent, 'node_modules', name);
      if (existsSync(root)) {
        this.#addPackage(this.#follow(root), leftOut);
        return true;
      }
      if (dirname(parent) === parent) return false;
    }
  }

  /** A package travels whole, as its code may read any of its files, and with all that it depends on. */
  #addPackage(root: string, leftOut = SOURCE_MAP): void {
    if (!this.#isNew('package', root)) return;
    const manifestPath = join(root, 'package.json');
    if (root === KINDLING) this.#addFile(manifestPath);
    this.#addFolder(root === KINDLING ? resolve(OWN_ROOT) : root, leftOut);
    const manifest = orUndefined(() => JSON.parse(readFileSync(manifestPath, 'utf8'))) ?? {};
    const needs = { ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies };
    if (root === KINDLING) delete needs[S3_SDK];
    for (const name of Object.keys(needs)) this.#addDependency(root, name, leftOut);
  }

  #addFolder(folder: string, leftOut: RegExp): void {
    if (!this.#isNew('contents', folder)) return;
    const isWanted = ({ name }: Dirent): boolean => name !== 'node_modules' && name !== '.git';
    for (const entry of readdirSync(folder, { withFileTypes: true }).filter(isWanted)) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) this.#addFolder(path, leftOut);
      else if (entry.isSymbolicLink() && orUndefined(() => statSync(path).isDirectory()))
        this.#addFolder(this.#follow(path), leftOut);
      else if (!leftOut.test(path) && isFile(path)) this.#addFile(this.#follow(path));
    }
  }
}
