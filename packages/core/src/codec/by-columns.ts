import { limited } from '../limits.js';

type Columns = readonly string[] | undefined;

/** Choices of columns may come from requests, so only so many are remembered. */
const MAX_CHOICES = 64;

/** Remembers what `make` gives for each choice of columns. */
export function byColumns<T>(make: (columns: Columns) => T): (columns: Columns) => T {
  const made = new Map<string | undefined, T>();
  return (columns) => {
    const key = JSON.stringify(columns);
    if (!made.has(key)) {
      if (made.size === MAX_CHOICES) made.clear();
      made.set(
        key,
        limited(() => make(columns)),
      );
    }
    return made.get(key)!;
  };
}
