import { ByteloomError, describe } from './errors.js';

const fold = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '');

/**
 * Whether two names differ only by case and separators, and by one letter added, dropped, changed or swapped.
 * Short words have neighbours that mean something else (`header` and `reader`, `trim` and `trip`), so a name under
 * seven letters keeps its first, and one under five has none changed.
 */
function isNear(a: string, b: string): boolean {
  let at = 0;
  while (at < b.length && a[at] === b[at]) at++;
  const sameAfter = (inA: number, inB: number) => a.slice(at + inA) === b.slice(at + inB);
  if (a === b || b.length < 3) return a === b;
  if (a[at] === b[at + 1] && a[at + 1] === b[at] && sameAfter(2, 2)) return true;
  return (at > 0 || b.length > 6) && (sameAfter(1, 0) || sameAfter(0, 1) || (b.length > 4 && sameAfter(1, 1)));
}

/** The one of `names` that `name` is, or is a slip for. */
export const nearestName = (name: string, names: readonly string[]): string | undefined =>
  names.includes(name) ? name : names.find((real) => isNear(fold(name), fold(real)));

/** Names that are known to be no slip, for each list of real ones, so that a repeated call compares no letters. */
const unrelated = /* @__PURE__ */ new WeakMap<readonly string[], Set<string>>();

/** Refuses a key that is a slip for one of `names`, unless ignoring it changes nothing. */
export function checkNames(given: object, names: readonly string[], what: string, code: 'argument' | 'schema'): void {
  for (const name in given) {
    if (names.includes(name) || unrelated.get(names)?.has(name)) continue;
    const real = nearestName(name, names);
    const values = given as Record<string, unknown>;
    if (!real) {
      const seen = unrelated.get(names) ?? new Set();
      if (seen.size < 256) unrelated.set(names, seen.add(name));
    } else if (values[name] !== undefined && values[name] !== values[real]) {
      throw new ByteloomError(code, `there is no ${what} ${describe(name)}`, { advice: `Did you mean ${real}?` });
    }
  }
}

/**
 * Refuses an option whose name is nearly one of `names`, such as `byteorder`, and says which. Other unknown names
 * pass, so one object can serve several formats. Null in the place of options is refused too.
 */
export function checkOptionNames(options: unknown, names: readonly string[]): void {
  if (options === null) {
    const advice = `Leave them out, or give them by name: ${names.join(', ')}.`;
    throw new ByteloomError('argument', `options must be an object, found ${describe(options)}`, { advice });
  }
  checkNames(options as object, names, 'option', 'argument');
}
