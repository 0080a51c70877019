import { Mutex } from '@byteloom/sendable';

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Adds without atomics, so that any overlap loses a count. */
export async function count(lock, total, times, blocking) {
  const mutex = typeof lock === 'string' ? Mutex.named(lock) : lock;
  for (let i = 0; i < times; i++) {
    if (blocking) mutex.runSync(() => total[0]++);
    else await mutex.run(async () => (total[0] = (await total[0]) + 1));
  }
}

export function holdForEver(lock) {
  lock.runSync(() => sleep(Infinity));
}

export function exitWhenAwaited(lock) {
  lock.lockSync();
  while (lock.state.waiting === 0) sleep(1);
  process.exit(1);
}

export const take = (lock, options) => lock.runSync(() => 'taken', options);

export function spin(lock, started) {
  for (;;) lock.runSync(() => started[0]++);
}

export function queueAndSleep(lock, queued) {
  void lock.lock();
  Atomics.store(queued, 0, 1);
  sleep(Infinity);
}

/** Counts the times that it found a writer inside, or as a writer anyone. */
export function mix({ read, write }, inside, times) {
  let faults = 0;
  for (let i = 0; i < times; i++) {
    const weight = i % 4 === 0 ? 1000 : 1;
    (weight === 1 ? read : write).runSync(() => {
      const others = Atomics.add(inside, 0, weight);
      if (others >= (weight === 1 ? 1000 : 1)) faults++;
      if (i % 500 < 2) sleep(1);
      Atomics.sub(inside, 0, weight);
    });
  }
  return faults;
}

export function readUntil(lock, stop) {
  while (!Atomics.load(stop, 0)) lock.read.runSync(() => sleep(5));
}

export function consume(mutex, condition, queue) {
  for (let sum = 0; ;) {
    const item = mutex.runSync((hold) => {
      while (queue.length === 0) condition.waitSync(hold);
      return queue.shift();
    });
    if (item < 0) return sum;
    sum += item;
  }
}

export const waitOnce = (mutex, condition) => mutex.runSync((hold) => condition.waitSync(hold));

export function call(target, method, ...args) {
  return target[method](...args);
}

export const textOf = (n) => `${n}é`.repeat(n % 40);

/** Changes a map and a list with no lock until both have refused often enough, and returns what was accepted. */
export function race(map, list, owner, conflicts) {
  const [kept, pushed] = [new Map(), []];
  const attempt = (change, which) => {
    try {
      change();
    } catch (error) {
      if (error.code !== 'conflict') throw error;
      Atomics.add(conflicts, which, 1);
    }
  };
  for (let n = 0; n < 5000 || Atomics.load(conflicts, 0) < 50 || Atomics.load(conflicts, 1) < 50; n++) {
    const key = `${owner}:${n % 701}`;
    attempt(
      () => (n % 3 ? map.set(key, textOf(n)) && kept.set(key, textOf(n)) : map.delete(key) && kept.delete(key)),
      0,
    );
    if (pushed.length < 200) attempt(() => list.push(`${owner}:${n}`) && pushed.push(`${owner}:${n}`), 1);
    else attempt(() => list.splice(0, 0), 1);
  }
  return { kept, pushed };
}

/** Keeps changing, growing and clearing, with values that can be checked against their keys. */
export function churn(texts, numbers, progress) {
  for (let n = 0; ; n = Atomics.add(progress, 0, 1)) {
    const key = n % 97;
    if (n % 1000 === 0) for (const map of [texts, numbers]) map.clear();
    texts.set(key, { n, text: textOf(n) });
    numbers.set(key, key + n * 97);
    for (const map of [texts, numbers]) map.delete((n * 7) % 97);
    if (n % 5000 === 0) sleep(1);
  }
}

export function fillForEver(list, started) {
  for (;;) Atomics.store(started, 0, list.fill(1).length);
}

export function hog(lock, started) {
  for (;;) lock.runSync(() => [Atomics.store(started, 0, 1), sleep(2)]);
}
