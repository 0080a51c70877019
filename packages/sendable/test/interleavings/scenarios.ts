// Programs for the explorer, which compiles them together with the real source. They use only the public methods.
import assert from 'node:assert/strict';
import type { Scenario, World } from '@byteloom/contract/interleavings';
import { Condition } from '../../src/locks/condition.js';
import type { Lock } from '../../src/locks/lock.js';
import { Mutex, ReadWriteLock } from '../../src/locks/mutex.js';
import { adopt } from '../../src/sendable.js';

const CLASSES = { mutex: Mutex, outer: Mutex, rw: ReadWriteLock, condition: Condition };

/** What the threads note for the checks, out of sight of the locks. */
const newNotes = () => ({
  inside: [] as { thread: number; write: boolean }[],
  /** Whether any caller was told of a death. */
  told: false,
  finished: new Set<number>(),
  flags: {} as Record<string, number>,
});

type Shared = { [Name in keyof typeof CLASSES]: InstanceType<(typeof CLASSES)[Name]> };
type Notes = ReturnType<typeof newNotes>;

interface Tools extends Shared {
  world: World;
  flags: Notes['flags'];
  /** Critical sections, which fail if they find company that they should not have. */
  write(): void;
  read(): void;
  /** Whether every other thread has finished or died. */
  alone(): boolean;
}

type Program = (tools: Tools) => unknown;

/**
 * Runs each program on a thread, of which the last `mortals` may be killed. A program may end in `crashed` only after a
 * death. Afterwards every lock must be free and have no waiters, and the death of a holder must have been reported.
 */
function threads(mortals: number, ...programs: Program[]): Scenario {
  return async (world, index?: number, parts?: Record<string, object>, notes = newNotes()) => {
    const create = ([name, Class]: [string, new () => object]) => [
      name,
      parts ? adopt(Class, parts[name]!) : new Class(),
    ];
    const shared = Object.fromEntries(Object.entries(CLASSES).map(create)) as Shared;
    const ids = programs.map((_, at) => at + 2);
    const isOver = (id: number) => notes.finished.has(id) || world.hasEnded(id);
    const tolerate = (error: { code?: string }) => {
      if (error.code !== 'crashed' || !ids.some((id) => world.isDead(id))) throw error;
      notes.told = true;
    };
    const section = (write: boolean) => () => {
      const own = { thread: world.self(), write };
      const rival = notes.inside.find((other) => (write || other.write) && !world.isDead(other.thread));
      assert.equal(rival, undefined, 'mutual exclusion is broken');
      notes.inside.push(own);
      world.step();
      notes.inside.splice(notes.inside.indexOf(own), 1);
    };
    if (index !== undefined) {
      const alone = () => ids.every((id) => id === ids[index] || isOver(id));
      try {
        await programs[index]!({
          ...shared,
          world,
          flags: notes.flags,
          write: section(true),
          read: section(false),
          alone,
        });
      } catch (error) {
        tolerate(error as object);
      }
      return notes.finished.add(world.self());
    }
    const own = Object.fromEntries(Object.entries(shared).map(([name, { parts }]) => [name, parts]));
    programs.forEach((_, at) => world.spawn([at, own, notes], { mortal: at >= programs.length - mortals }));
    world.blockUntil(() => ids.every((id) => (world.isDead(id) ? world.hasEnded(id) : isOver(id))));
    for (const lock of [shared.mutex, shared.outer, shared.rw.write]) {
      assert.deepEqual(lock.state, { mode: 'free', holders: [], waiting: 0 });
      try {
        lock.tryLock()!.unlock();
      } catch (error) {
        tolerate(error as object);
        lock.tryLock()!.unlock();
      }
    }
    assert.equal(shared.condition.waiting, 0);
    assert.ok(notes.told || notes.inside.length === 0, 'a holder died and nobody was told');
  };
}

/** Waits for them all, so that none is left running when one fails. */
async function all(...calls: Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(calls)) if (outcome.status === 'rejected') throw outcome.reason;
}

async function holding(lock: Lock, section: () => void, options = {}): Promise<void> {
  const hold = await lock.lock(options);
  section();
  hold.unlock();
}

function trying(lock: Lock, section: () => void): void {
  const hold = lock.tryLock();
  if (hold) section();
  hold?.unlock();
}

async function mayFail(code: string, call: () => unknown): Promise<void> {
  try {
    await call();
  } catch (error) {
    if ((error as { code?: string }).code !== code) throw error;
  }
}

function holdUntilQueued(world: World, flags: Notes['flags']): void {
  flags.held = 1;
  world.blockUntil(() => flags.queued === 1);
}

export const blockingWriters = threads(
  3,
  ({ mutex, write }) => [mutex.runSync(write), mutex.runSync(write)],
  ({ mutex, write }) => mutex.runSync(write),
  ({ mutex, write }) => mutex.runSync(write),
);

export const mixedWriters = threads(
  3,
  ({ mutex, write }) => all(mutex.run(write), holding(mutex, write), mutex.run(write)),
  ({ mutex, write }) => [trying(mutex, write), mutex.runSync(write)],
  ({ mutex, write }) => holding(mutex, write),
);

export const readersAndWriters = threads(
  3,
  ({ rw, read, write }) => [rw.read.runSync(read), rw.write.runSync(write)],
  ({ rw, read, write }) => all(rw.write.run(write), rw.read.run(read), holding(rw.read, read)),
  ({ rw, read }) => rw.read.runSync(() => rw.read.runSync(read)),
);

/** A waiter that leaves must not strand those that it held back. */
export const givingUp = threads(
  0,
  ({ rw, world, alone }) => rw.read.runSync(() => world.blockUntil(alone)),
  async ({ rw, write }) => {
    const controller = new AbortController();
    const aborted = mayFail('cancelled', () => rw.write.run(write, { signal: controller.signal }));
    await mayFail('timeout', () => holding(rw.write, write, { timeout: 5 }));
    controller.abort();
    await aborted;
    await mayFail('timeout', () => rw.write.runSync(write, { timeout: 5 }));
  },
  ({ rw, read }) => rw.read.runSync(read),
);

/** The only nesting is outer, then inner, while an asynchronous caller on a blocked thread wants the inner one. */
export const lockOrder = threads(
  0,
  ({ mutex, outer, write }) => outer.runSync(() => mutex.runSync(write)),
  async ({ mutex, outer, write }) => {
    const first = mutex.run(write);
    outer.runSync(() => {});
    await first;
    const hold = await mutex.lock();
    const waiters = all(holding(mutex, write), mutex.run(write));
    hold.unlock();
    await null;
    outer.runSync(() => {});
    await waiters;
  },
);

/** No blocking call may get `conflict` for a lock that its thread only waits for. */
export const twiceInARow = threads(
  1,
  async ({ mutex, write }) => {
    const hold = await mutex.lock();
    const twice = async () => {
      hold.unlock();
      mutex.runSync(write);
      await null;
      mutex.runSync(write);
    };
    await all(holding(mutex, write), mutex.run(write), twice());
  },
  ({ mutex, write }) => mutex.runSync(write),
);

/** Two locks that become free together go to two callers on one thread, and the first blocks on the second. */
export const freedTogether = threads(
  0,
  ({ mutex, outer, world, flags }) => outer.runSync(() => mutex.runSync(() => holdUntilQueued(world, flags))),
  ({ mutex, outer, world, flags, write }) => {
    world.blockUntil(() => flags.held === 1);
    const calls = all(
      holding(outer, () => mutex.runSync(write)),
      holding(mutex, write),
    );
    flags.queued = 1;
    return calls;
  },
);

/** A thread that queues and then stays busy keeps nobody from the free lock. */
export const busyWaiter = threads(
  0,
  ({ rw, world, flags, read, write }) => {
    rw.write.runSync(() => holdUntilQueued(world, flags));
    for (const side of [rw.read, rw.write]) {
      const hold = side.tryLock();
      assert.ok(hold, 'tryLock was refused a free lock');
      hold.unlock();
    }
    rw.read.runSync(read, { timeout: 0 });
    rw.read.runSync(read);
    rw.write.runSync(write);
  },
  ({ rw, world, flags, write, alone }) => {
    world.blockUntil(() => flags.held === 1);
    const waiter = rw.write.run(write);
    flags.queued = 1;
    world.blockUntil(alone);
    return waiter;
  },
);

const race =
  (side: 'read' | 'write'): Program =>
  ({ rw, world, flags }) => {
    const hold = rw[side].tryLock();
    flags.tried = (flags.tried ?? 0) + 1;
    if (hold) flags.won = 1;
    world.blockUntil(() => flags.tried === 3);
    assert.ok(flags.won, 'tryLock was refused a free lock');
    hold?.unlock();
  };

export const racingTryLocks = threads(0, race('read'), race('write'), race('write'));

/** Once waiters sleep, they get the lock in their order of arrival. */
export const arrivalOrder = threads(
  0,
  ({ mutex, world, flags }) =>
    mutex.runSync(() => {
      for (flags.turn = 1; flags.turn <= 2; flags.turn++) world.blockUntil(() => flags.asleep === flags.turn);
    }),
  ...[1, 2].map((place): Program => ({ mutex, world, flags }) => {
    world.blockUntil(() => flags.turn === place);
    setImmediate(() => (flags.asleep = place));
    return mutex.run(() => {
      flags.served = (flags.served ?? 0) + 1;
      // A thread that the scheduler holds up for as long as a lease counts as busy.
      assert.ok(flags.served === place || Date.now() >= 250, 'a later caller was served first');
    });
  }),
);

function produce({ mutex, condition, flags }: Tools): void {
  mutex.runSync(() => (flags.items = (flags.items ?? 0) + 1));
  condition.notifyOne();
}

function consumeSync({ mutex, condition, flags, write }: Tools): void {
  mutex.runSync((hold) => {
    while (!flags.items) condition.waitSync(hold);
    flags.items--;
    write();
  });
}

const consume = ({ mutex, condition, flags, write }: Tools) =>
  mutex.run(async (hold) => {
    while (!flags.items) await condition.wait(hold);
    flags.items--;
    write();
  });

export const producerAndConsumers = threads(
  0,
  consumeSync,
  (tools) => all(consume(tools), consume(tools)),
  (tools) => [produce(tools), produce(tools), produce(tools)],
);

/** A notification that meets a timeout goes either to that waiter, which then says so, or to another. */
export const notifyMeetsTimeout = threads(
  0,
  async (tools) => {
    const { mutex, condition, flags } = tools;
    const wait = async (timeout: number) => {
      if (await mutex.run((hold) => condition.wait(hold, { timeout }))) flags.woken = (flags.woken ?? 0) + 1;
    };
    await all(wait(5), wait(2));
    if (mutex.runSync((hold) => condition.waitSync(hold, { timeout: 0 }))) flags.woken = (flags.woken ?? 0) + 1;
    tools.world.blockUntil(() => flags.notified !== undefined);
    assert.equal(flags.woken ?? 0, flags.notified, 'a notification was lost or made up');
  },
  ({ condition, flags }) => (flags.notified = Number(condition.notifyOne()) + condition.notifyAll()),
);

/** notifyAll must reach an asynchronous waiter whose thread is entering waitSync. */
export const notifyAllMeetsWaitSync = threads(
  0,
  async ({ mutex, condition, flags }) => {
    const own = await mutex.lock();
    const waiter = condition.wait(own);
    flags.waiting = 1;
    mutex.runSync((hold) => condition.waitSync(hold, { timeout: 0 }));
    await waiter;
    own.unlock();
  },
  ({ condition, world, flags }) => {
    world.blockUntil(() => flags.waiting === 1);
    condition.notifyAll();
  },
);

/** notifyOne prefers the caller that can run to an older one on the same, blocked, thread. */
export const notifyOneMeetsWaitSync = threads(
  0,
  async ({ mutex, condition, flags }) => {
    const hold = await mutex.lock();
    const waiter = condition.wait(hold);
    mutex.runSync((hold) => ((flags.waiting = 1), condition.waitSync(hold)));
    condition.notifyOne();
    await waiter;
    hold.unlock();
  },
  ({ mutex, condition, world, flags }) => {
    world.blockUntil(() => flags.waiting === 1);
    mutex.runSync(() => condition.notifyOne());
  },
);

/** A waiter dies at any step. Once that is known, one notification must be enough for the other. */
export const deadWaiter = threads(
  1,
  consumeSync,
  ({ mutex, condition, world, flags }) => {
    world.blockUntil(() => flags.left === 1 || world.hasEnded(4));
    flags.items = 1;
    try {
      mutex.runSync(() => {});
    } catch {
      mutex.runSync(() => {});
    }
    condition.notifyOne();
  },
  ({ mutex, condition, flags }) => {
    try {
      mutex.runSync((hold) => condition.waitSync(hold, { timeout: 5 }));
    } finally {
      flags.left = 1;
    }
  },
);

/** Not explored: these are for counting the atomic operations of a lock and unlock that meet nobody. */
const uncontended = (times: number, side: (rw: ReadWriteLock) => Lock) => () => {
  const lock = side(new ReadWriteLock());
  for (let i = 0; i < times; i++) lock.lockSync().unlock();
};
export const writeOnce = uncontended(1, (rw) => rw.write);
export const writeTwice = uncontended(2, (rw) => rw.write);
export const readOnce = uncontended(1, (rw) => rw.read);
export const readTwice = uncontended(2, (rw) => rw.read);
