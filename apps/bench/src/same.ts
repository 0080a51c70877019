type Fields = Record<string, unknown>;

const EMPTY: unknown[] = [0, '', false];

const show = (value: unknown) => (typeof value === 'string' ? JSON.stringify(value) : String(value));

function difference(actual: unknown, expected: unknown, loose: boolean): string | undefined {
  if (actual === expected || (expected === null && actual === undefined)) return undefined;
  if (typeof expected !== 'object' || expected === null || typeof actual !== 'object' || actual === null) {
    const equivalent =
      actual == null || expected === null
        ? EMPTY.includes(actual ?? expected)
        : typeof expected === 'number' && typeof actual !== 'string' && Number(actual) === expected;
    return loose && equivalent ? undefined : `: expected ${show(expected)}, found ${show(actual)}`;
  }
  if (Array.isArray(expected) || ArrayBuffer.isView(expected)) {
    const [found, wanted] = [actual as unknown[], expected as unknown[]];
    if (found.length !== wanted.length) return `: expected ${wanted.length} items, found ${found.length}`;
    for (let index = 0; index < wanted.length; index++) {
      const problem = difference(found[index], wanted[index], loose);
      if (problem) return `[${index}]${problem}`;
    }
    return undefined;
  }
  for (const key in expected) {
    const problem = difference((actual as Fields)[key], (expected as Fields)[key], loose);
    if (problem) return `.${key}${problem}`;
  }
  return undefined;
}

/**
 * Throws unless `actual` holds every value of `expected`. Libraries differ in the class of a record or a list,
 * and in leaving a null out. `loose` also takes absent and empty values for each other, and any type for an integer.
 */
export function assertSame(actual: unknown, expected: unknown, loose = false): void {
  const problem = difference(actual, expected, loose);
  if (problem) throw new Error(`wrong result${problem}`);
}
