/** A symbol travels with an ID, so that all its copies in one thread are the same symbol. */
import { uniqueId } from '#base/lazy.js';

const ids = new WeakMap<symbol, string>();
const symbols = new Map<string, WeakRef<symbol>>();
const cleaner = new FinalizationRegistry<string>((id) => symbols.get(id)?.deref() ?? symbols.delete(id));

function register(symbol: symbol, id: string): string {
  ids.set(symbol, id);
  symbols.set(id, new WeakRef(symbol));
  cleaner.register(symbol, id);
  return id;
}

export const idOfSymbol = (symbol: symbol): string => ids.get(symbol) ?? register(symbol, uniqueId());

export function symbolWithId(id: string, description: string | undefined): symbol {
  const known = symbols.get(id)?.deref();
  if (known !== undefined) return known;
  const symbol = Symbol(description);
  register(symbol, id);
  return symbol;
}
