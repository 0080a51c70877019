// Imports nothing from @byteloom/sendable at the top: the pool finds it through the objects themselves.
export function count(counts, mutex, words) {
  return mutex.run(() => {
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  });
}

export function append(list, item) {
  list.push(item);
}

export function same(value) {
  return value;
}

export async function stateOf(name) {
  const { Mutex } = await import('@byteloom/sendable');
  return Mutex.named(name).state;
}

export async function exitWhenAwaited(mutex) {
  await mutex.lock();
  while (mutex.state.waiting === 0) await new Promise((resolve) => setTimeout(resolve, 1));
  process.exit(1);
}

export function take(mutex) {
  return mutex.runSync(() => 'taken');
}
