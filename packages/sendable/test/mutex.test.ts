import { execFileSync } from 'node:child_process';
import { revive } from '@byteloom/core';
import { currentThread, Mutex } from '@byteloom/sendable';
import { describe, expect, it } from 'vitest';
import { failure, flags, start, until } from './support.js';

describe('a mutex', () => {
  it('serves callers one at a time, in order, through any clone', async () => {
    const mutex = new Mutex();
    const log: number[] = [];
    const calls = Array.from({ length: 2000 }, (_, i) =>
      (i % 100 ? mutex : revive<Mutex>(structuredClone(mutex))).run(async () => {
        log.push(i);
        await null;
        log.push(i);
        return i;
      }),
    );
    expect(mutex.state).toEqual({ mode: 'write', holders: [currentThread().id], waiting: 1999 });
    expect(await Promise.all(calls)).toEqual(calls.map((_, i) => i));
    expect(log).toEqual(calls.flatMap((_, i) => [i, i]));
    expect(mutex.state).toEqual({ mode: 'free', holders: [], waiting: 0 });
  });

  it('loses no count between blocking and asynchronous threads', async () => {
    const [mutex, total] = [new Mutex(), flags()];
    const hold = await mutex.lock();
    const workers = [true, true, false, false].map((blocking) => start('count', mutex, total, 20_000, blocking));
    await until(() => mutex.state.waiting === 4);
    hold.unlock();
    await Promise.all(workers.map(({ result }) => result));
    expect(total[0]).toBe(80_000);
  });

  it('is found by name from any thread', async () => {
    const total = flags();
    const hold = await Mutex.named('total').lock();
    const { result } = start('count', 'total', total, 1, true);
    await until(() => Mutex.named('total').state.waiting === 1);
    expect([total[0], Mutex.named('other').state.mode]).toEqual([0, 'free']);
    hold.unlock();
    await result;
    expect(total[0]).toBe(1);
  });

  it('is released when the callback throws', async () => {
    const mutex = new Mutex();
    await expect(mutex.run(() => Promise.reject(new Error('no')))).rejects.toThrow('no');
    expect(() => mutex.runSync(async () => 1)).toThrow(failure('argument', /Use run\(\)/));
    expect(mutex.state.mode).toBe('free');
  });

  it('can be tried, and unlocked only once', () => {
    const mutex = new Mutex();
    const hold = mutex.tryLock()!;
    expect(mutex.tryLock()).toBeUndefined();
    hold.unlock();
    expect(mutex.tryLock()).toBeDefined();
    expect(() => hold.unlock()).toThrow(failure('conflict', /unlocked already/));
    expect(mutex.state.mode).toBe('write');
  });

  it('names the holder and counts the waiters in a timeout', async () => {
    const mutex = Mutex.named('slow');
    const holder = start('holdForEver', mutex);
    await until(() => mutex.state.mode === 'write');
    start('take', mutex);
    await until(() => mutex.state.waiting === 1);
    const message = new RegExp(`mutex "slow" after 5 ms: it is held by thread ${holder.id}, with 1 more waiting`);
    await expect(mutex.lock({ timeout: 5 })).rejects.toEqual(failure('timeout', message));
    expect(() => mutex.lockSync({ timeout: 5 })).toThrow(failure('timeout', message));
  });

  it('drops an aborted waiter and serves the next', async () => {
    const [mutex, controller] = [new Mutex(), new AbortController()];
    const hold = await mutex.lock();
    const [first, second] = [mutex.run(() => 1, { signal: controller.signal }), mutex.run(() => 2)];
    controller.abort('why');
    await expect(first).rejects.toMatchObject({ code: 'cancelled', cause: 'why' });
    hold.unlock();
    expect(await second).toBe(2);
    await expect(mutex.lock({ signal: controller.signal })).rejects.toEqual(failure('cancelled'));
  });

  it('refuses to block on itself', () => {
    const mutex = new Mutex();
    expect(() => mutex.runSync(() => mutex.lockSync())).toThrow(failure('conflict', /never end/));
  });

  it('is not kept for a waiter whose thread does not run', async () => {
    const mutex = new Mutex();
    const hold = await mutex.lock();
    const queued = flags();
    start('queueAndSleep', mutex, queued);
    await until(() => queued[0]);
    hold.unlock();
    const total = flags();
    await start('count', mutex, total, 500, true).result;
    expect(total[0]).toBe(500);
  });

  it.each([{ timeout: -1 }, { timeout: NaN }, { timeout: '5' }, { timeout: 2 ** 31 }, { signal: {} }, { holder: {} }])(
    'refuses %o',
    (options) => expect(new Mutex().lock(options as never)).rejects.toEqual(failure('argument')),
  );

  it('keeps a process alive while it waits, and not after', () => {
    const source = `import { Mutex } from '@byteloom/sendable';
      const mutex = new Mutex();
      const hold = await mutex.lock();
      setTimeout(() => hold.unlock(), 100).unref();
      await mutex.lock({ timeout: 1e9 });
      await mutex.lock({ timeout: 1 }).catch((error) => console.log(error.code));`;
    const options = { encoding: 'utf8', timeout: 30_000, cwd: import.meta.dirname } as const;
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', source], options)).toBe('timeout\n');
  });
});

describe('a recursive mutex', () => {
  it('lets in its holder: on the stack, or by its hold after an await', async () => {
    const mutex = new Mutex({ recursive: true });
    expect(mutex.runSync(() => mutex.runSync(() => 1))).toBe(1);
    expect(await mutex.run(() => mutex.run(() => 2))).toBe(2);
    const nested = mutex.run(async (holder) => {
      await null;
      return [await mutex.run(() => 3, { holder }), mutex.state.mode];
    });
    expect(await nested).toEqual([3, 'write']);
    expect(mutex.state.mode).toBe('free');
  });

  it('keeps out other callers on the same thread', async () => {
    const mutex = new Mutex({ recursive: true });
    await mutex.run(async () => {
      await null;
      expect(mutex.tryLock()).toBeUndefined();
      await expect(mutex.lock({ timeout: 1 })).rejects.toEqual(failure('timeout', /this thread.*`holder`/));
    });
  });

  it('refuses a hold that is over, foreign, or on a plain mutex', async () => {
    const [mutex, plain] = [new Mutex({ recursive: true }), new Mutex()];
    const [over, holder] = [await mutex.run((hold) => hold), await plain.lock()];
    expect(() => mutex.tryLock({ holder: over })).toThrow(failure('conflict'));
    expect(() => mutex.tryLock({ holder })).toThrow(failure('argument', /not a hold on/));
    expect(() => plain.tryLock({ holder })).toThrow(failure('argument', /not recursive/));
  });
});
