type Abort = (reason: unknown) => void;

// One listener for each signal, however many callers share it: adding a listener searches all the others, and Node
// warns of a leak at eleven.
const watchers = /* @__PURE__ */ new WeakMap<AbortSignal, { aborts: Set<Abort>; listener: () => void }>();

/** Calls back when the signal aborts. Returns a function that stops watching. */
export function watchSignal(signal: AbortSignal, abort: Abort): () => void {
  if (!watchers.has(signal)) {
    const aborts = new Set<Abort>();
    // Latest first, so that each caller is cancelled itself before one that it waits behind can fail or release it.
    const listener = () => [...aborts].reverse().forEach((each) => each(signal.reason));
    signal.addEventListener('abort', listener);
    watchers.set(signal, { aborts, listener });
  }
  const { aborts, listener } = watchers.get(signal)!;
  aborts.add(abort);
  return () => {
    if (!aborts.delete(abort) || aborts.size > 0) return;
    signal.removeEventListener('abort', listener);
    watchers.delete(signal);
  };
}
