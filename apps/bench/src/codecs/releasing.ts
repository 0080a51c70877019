/** Wraps a decoder so that each call first releases the table of the call before, as a loop over inputs would. */
export function releasingLast<Args extends unknown[], Result extends { release(): void }>(
  decode: (...args: Args) => Result | Promise<Result>,
): (...args: Args) => Result | Promise<Result> {
  let last: Result | undefined;
  return (...args) => {
    last?.release();
    const result = decode(...args);
    return result instanceof Promise ? result.then((table) => (last = table)) : (last = result);
  };
}
