import { t, type Table } from '@byteloom/core';
import { csv } from '@byteloom/csv';
import type { Condition, Mutex, SharedMap } from '@byteloom/sendable';
import type { TaskContext } from '@byteloom/tasks';

const Row = t.struct({ n: t.i32, label: t.string });

export const rows = csv.codec(Row);

export function double(values: Int32Array): void {
  for (let index = 0; index < values.length; index++) values[index] *= 2;
}

export const total = (table: Table<typeof Row>) => table.column('n').values.reduce((sum, n) => sum + n, 0);

export const hex = (bytes: Buffer) => bytes.toString('hex');

export async function fibonacci(this: TaskContext<{ fibonacci: typeof fibonacci }>, n: number): Promise<number> {
  if (n < 2) return n;
  const [a, b] = await Promise.all([this.submit('fibonacci', [n - 1]), this.submit('fibonacci', [n - 2])]);
  return a + b;
}

export function count(counts: SharedMap<typeof t.string, typeof t.i32>, mutex: Mutex, times: number): void {
  for (let done = 0; done < times; done++) mutex.runSync(() => counts.set('n', (counts.get('n') ?? 0) + 1));
}

export function announce(flag: Int32Array, mutex: Mutex, condition: Condition): Promise<void> {
  return mutex.run(() => {
    flag[0] = 1;
    condition.notifyAll();
  });
}

export function untilAborted(this: TaskContext<object, string>): Promise<unknown> {
  return new Promise((resolve) => {
    this.signal.addEventListener('abort', resolve);
    this.send('started');
  });
}

export function holdForEver(this: TaskContext, mutex: Mutex): void {
  mutex.lockSync();
  this.send('holding');
  for (;;);
}

export function fail(): never {
  throw Object.assign(new RangeError('sensor offline'), { sensor: 7 });
}
