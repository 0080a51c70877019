// Programs for the explorer, which compiles them together with the real pool and the real workers. Only the platform,
// which starts threads and carries messages, is simulated.
import assert from 'node:assert/strict';
import type { Scenario, World } from '@byteloom/contract/interleavings';
import { TaskPool } from '../../src/pool/pool.js';
import { settingsOf } from '../../src/pool/settings.js';
import type { Platform, WorkerEvents } from '../../src/threads/platform.js';
import type { PoolOptions, SubmitOptions, Task, TaskContext } from '../../src/types.js';
import { serveOn } from '../../src/worker/serve.js';

/** What is known of one task, out of sight of the pool. */
interface Note {
  /** The threads that began to run it, and whether one got to its end. */
  threads: number[];
  returned: boolean;
  /** The notes of the tasks that must have returned before it starts. */
  needs: Note[];
  /** Whether one of those had not. Noted rather than thrown, as the pool would catch that. */
  early?: boolean;
  /** How often the pool has announced that it settled. */
  settled: number;
  cancelled: boolean;
  /** It does not return before this holds. */
  until?: (() => boolean) | undefined;
}

interface Connection {
  owner: number;
  notes: Note[];
  events: WorkerEvents;
  listener?: (message: unknown) => void;
}

function tasksOf(world: World, notes: Note[]) {
  function begin(index: number): void {
    const note = notes[index]!;
    note.threads.push(world.self());
    note.early ||= !note.needs.every(({ returned }) => returned);
    world.step();
  }
  function end(index: number): number {
    const note = notes[index]!;
    if (note.until) world.blockUntil(note.until);
    note.returned = true;
    return index;
  }
  function plain(index: number): number {
    begin(index);
    return end(index);
  }
  return {
    plain,
    /** A Map fits neither a slot nor a report, so the arguments and the result go by message. */
    bulky: (index: number) => new Map([[0, plain(index)]]),
    async suspending(this: TaskContext, index: number) {
      begin(index);
      await this.yield();
      return end(index);
    },
  };
}

function runWorker(world: World, connection: Connection): Promise<never> {
  const { owner, events, notes } = connection;
  const port = {
    post: (message: unknown) => world.post(owner, () => events.message(message)),
    listen: (listener: (message: unknown) => void) => void (connection.listener = listener),
    exit: () => world.kill(world.self()),
  };
  serveOn(port, tasksOf(world, notes));
  return new Promise(() => {});
}

function platformOf(world: World, notes: Note[]): Platform {
  return {
    cores: 2,
    unbundled: false,
    resolve: (module) => module,
    spawn(_, events) {
      const connection: Connection = { owner: world.self(), notes, events };
      const id = world.spawn([connection], { mortal: true, onExit: () => events.exit(new Error('it was killed')) });
      return {
        post: (message) => world.post(id, () => connection.listener!(message)),
        keepAlive() {},
        // A real thread, too, runs on for a while.
        terminate: () => void setImmediate(() => world.kill(id)),
      };
    },
  };
}

interface Submitted {
  task: Task;
  note: Note;
  /** Resolves, after its checks, however the task ends. */
  done: Promise<void>;
  cancel(options?: { timeout: number }): void;
}

interface Extras extends Pick<SubmitOptions, 'qos' | 'long'> {
  after?: Submitted[];
  until?: () => boolean;
}

interface Tools {
  world: World;
  submit(name: 'plain' | 'bulky' | 'suspending', extras?: Extras): Submitted;
}

/**
 * Runs a program on a pool whose workers may be killed at any step. Every task must settle once, run at
 * most once and after those that it needs, and give its own result unless a death or a cancellation explains the error.
 */
function pool(options: PoolOptions<object>, program: (tools: Tools) => unknown): Scenario {
  return async (world, connection?: Connection) => {
    if (connection) return runWorker(world, connection);
    const notes: Note[] = [];
    const submitted: Submitted[] = [];
    const pool = new TaskPool(settingsOf(platformOf(world, notes), 'tasks', options));
    let died = false;
    const count = ({ id }: { id: number }) => submitted.find(({ task }) => task.id === id)!.note.settled++;
    pool.on('succeeded', count);
    pool.on('failed', count);
    pool.on('error', () => (died = true));
    const submit: Tools['submit'] = (name, { after = [], until, ...rest } = {}) => {
      const needs = after.map(({ note }) => note);
      const note: Note = { threads: [], returned: false, needs, settled: 0, cancelled: false, until };
      const index = notes.push(note) - 1;
      const args = name === 'bulky' ? [index, new Map()] : [index];
      const task = pool.submit(name, args, { ...rest, in: after.map((each) => each.task) });
      const succeeded = (value: unknown) => {
        assert.equal(value instanceof Map ? value.get(0) : value, index, "a task got another's result");
        assert.ok(note.returned && !note.cancelled, 'a task succeeded that was cancelled or never ran');
      };
      const failed = (error: { code?: string }) => {
        const refused = after.some((each) => each.task.state !== 'succeeded');
        const lost = error.code === 'crashed' && world.deaths() > 0 && note.threads.every(world.isDead);
        if (!(note.cancelled || refused || lost)) throw error;
      };
      const cancel = (options?: { timeout: number }) => void (note.cancelled ||= task.cancel(options));
      submitted.push({ task, note, done: task.then(succeeded, failed), cancel });
      return submitted.at(-1)!;
    };
    await program({ world, submit });
    await Promise.all(submitted.map(({ done }) => done));
    assert.deepEqual(pool.snapshot().tasks, []);
    assert.ok(!died || world.deaths() > 0, 'a death was made up');
    await pool.close().catch((error) => assert.equal(error.code, 'crashed'));
    for (const note of notes) {
      assert.equal(note.settled, 1, 'a task did not settle exactly once');
      assert.ok(note.threads.length <= 1, 'a task ran twice');
      assert.ok(!note.early, 'a task started before one that it needs had returned');
    }
  };
}

const TWO = { threads: 2 };

/** More tasks than there are slots, and than a ring has entries. */
export const manyTasks = pool(TWO, ({ submit }) => {
  for (let i = 0; i < 10; i++) submit('plain', { qos: i === 5 ? 'user-initiated' : undefined });
});

/** Each submission meets a worker somewhere on its way to sleep, and each report the owner on its way. */
export const oneByOne = pool({ threads: 1 }, async ({ submit }) => {
  for (const name of ['plain', 'plain', 'bulky', 'plain', 'plain'] as const) await submit(name).done;
});

/** The first of each pair occupies a worker until the second has run, which needs the idle worker to be woken. */
export const idleWorker = pool(TWO, async ({ submit }) => {
  for (const name of ['plain', 'plain', 'bulky'] as const) {
    const pair: Submitted[] = [];
    pair.push(submit(name, { until: () => pair[1]?.note.settled === 1 }));
    pair.push(submit('plain'));
    await Promise.all(pair.map(({ done }) => done));
  }
});

/** A worker takes a linked successor while the owner takes it back to offer it. */
export const chain = pool(TWO, async ({ submit }) => {
  await submit('plain').done;
  const first = submit('plain');
  const second = submit('plain', { after: [first] });
  const third = submit('bulky', { after: [second] });
  submit('plain', { after: [third, submit('plain')] });
});

/** Cancellations meet tasks that are offered, linked, claimed, running and done, and their slots are used again. */
export const cancelling = pool(TWO, async ({ submit, world }) => {
  await submit('plain').done;
  const first = submit('plain');
  const linked = submit('plain', { after: [first] });
  const bulky = submit('bulky');
  world.step();
  linked.cancel();
  submit('plain');
  bulky.cancel();
  first.cancel();
  submit('plain');
});

/** A task that never returns is stopped with its thread, and the tasks behind it run on the replacement. */
export const terminating = pool({ threads: 1 }, async ({ submit }) => {
  await submit('plain').done;
  const endless = submit('plain', { until: () => false });
  submit('bulky');
  await new Promise((resolve) => setImmediate(resolve));
  endless.cancel({ timeout: 0 });
  submit('plain');
});

/** Tasks that leave their slots while they are suspended. */
export const suspending = pool(TWO, async ({ submit }) => {
  const first = submit('suspending');
  submit('plain', { after: [first] });
  await submit('plain').done;
  const last = submit('suspending');
  submit('bulky');
  last.cancel();
});

/** A long task gets a thread of its own, and is cancelled somewhere on its way there. */
export const dedicated = pool({ threads: 1 }, async ({ submit }) => {
  await submit('plain').done;
  const long = submit('plain', { long: true });
  submit('plain', { after: [long] });
  await submit('plain').done;
  long.cancel();
});

/** Workers are started for work, and stopped when idle, while tasks arrive. */
export const resizing = pool({ minThreads: 0, maxThreads: 2, idleTimeout: 0 }, async ({ submit }) => {
  await Promise.all([submit('plain').done, submit('plain').done]);
  await new Promise((resolve) => setTimeout(resolve, 10));
  submit('plain');
  submit('bulky');
});
