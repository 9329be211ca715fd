/**
 * A package's class may key its instances' fields by symbols that it does not export. Each thread has its own, and
 * finds them by the name of the variable that holds them.
 */
import { internalsOf, readVariable } from '../inspection/inspector.js';
import { ownerOf } from './families.js';
import { isFromPackage } from './shared-functions.js';

const found = new WeakMap<object, ReadonlyMap<string, symbol>>();

export function privateSymbolsOf(prototype: object): ReadonlyMap<string, symbol> {
  const known = found.get(prototype);
  if (known) return known;
  const symbols = new Map<string, symbol>();
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const owner = ownerOf(link);
    for (const scope of owner && isFromPackage(owner) ? internalsOf(owner).scopes : []) {
      for (const name of scope.description === 'Global' ? [] : Object.keys(scope.object)) {
        const value = readVariable(scope, name);
        if (typeof value === 'symbol' && !symbols.has(name)) symbols.set(name, value);
      }
    }
  }
  found.set(prototype, symbols);
  return symbols;
}
