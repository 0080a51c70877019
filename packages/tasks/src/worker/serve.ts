import { ByteloomError } from '@byteloom/core';
import { countShared, endThread, joinThread } from '@byteloom/core/plugin';
import { useIdCounter } from '../common/ids.js';
import { after } from '../common/timing.js';
import { adopt } from '../memory/buffers.js';
import { TaskSlots } from '../memory/task-slots.js';
import { WorkerChannel } from '../memory/worker-channel.js';
import { packError } from '../messages/errors.js';
import { Inbox } from '../messages/inbox.js';
import type { Setup, ToWorker } from '../messages/protocol.js';
import { importModule, TaskModule } from '../task/module.js';
import { Loop } from './loop.js';
import { Reporter, type Port } from './reporter.js';

let serving = false;

/** Makes this thread a pool's worker. Without `tasks` it imports the module that the pool names. */
export function serveOn(port: Port | undefined, tasks?: object): void {
  if (!port || serving) {
    const advice = 'Call it once, in the file that the Worker factory starts.';
    throw new ByteloomError('argument', `serve was called ${port ? 'twice' : 'outside a worker'}`, { advice });
  }
  serving = true;
  let handle: ((message: ToWorker) => void) | undefined;
  let unbundled = false;
  const receive = (message: ToWorker) => {
    if (message.byteloom === 'setup') {
      handle = setUp(port, message, tasks);
      unbundled = message.unbundled;
    }
    handle!(message);
  };
  port.listen(new Inbox(receive, () => unbundled).push);
}

/** A module that seems stalled is given time, as `Atomics.waitAsync` and an unreferenced timer can still end its wait. */
function importUnlessStalled(port: Port, { url, startTimeout }: Setup): Promise<object> {
  let unwatch: (() => void) | undefined;
  let clearTimer: (() => void) | undefined;
  return new Promise<object>((resolve, reject) => {
    const problem = `a top-level await of the task module did not finish within the startTimeout of ${startTimeout} ms`;
    const giveUp = () => reject(new ByteloomError('crashed', problem));
    unwatch = port.onStall?.(() => (clearTimer = after(startTimeout, giveUp)));
    importModule(url!).then(resolve, reject);
  }).finally(() => {
    unwatch?.();
    clearTimer?.();
  });
}

function setUp(port: Port, setup: Setup, tasks: object | undefined): (message: ToWorker) => void {
  const slots = new TaskSlots(setup.slots);
  const channel = new WorkerChannel(setup.channel);
  const reporter = new Reporter(port, slots, channel, performance.timeOrigin - setup.timeOrigin);
  const loop = new Loop(setup.number, slots, channel, reporter, setup.dedicated);
  const { runner } = loop;
  useIdCounter(setup.idCounter);
  if (tasks) reporter.post({ byteloom: 'serving' });
  port.onExit?.(() => endThread(setup.identity));

  async function load(): Promise<TaskModule> {
    joinThread(setup.identity);
    return new TaskModule(await (tasks ?? importUnlessStalled(port, setup)));
  }
  load().then(
    (module) => {
      reporter.post({ byteloom: 'ready' });
      loop.start(module);
    },
    (error) => reporter.post({ byteloom: 'unloadable', thrown: packError(error) }),
  );

  return (message) => {
    loop.received = (loop.received + 1) | 0;
    switch (message.byteloom) {
      case 'name':
        runner.names.push(message.name);
        break;
      case 'buffer':
        adopt(message.buffer, message.id);
        runner.buffers.set(message.id, message.buffer);
        break;
      case 'drop':
        // Counted again, as only a later collection can free it.
        if (runner.buffers.has(message.id)) countShared(runner.buffers.get(message.id)!);
        runner.buffers.delete(message.id);
        break;
      case 'run':
        loop.assign(message.slot, message.envelope);
        break;
      case 'cancel':
        runner.cancel(message.id);
        break;
      case 'progress':
        runner.children.progress(message.id, message.envelope);
        break;
      case 'settled':
        runner.children.settle(message.id, message);
        break;
      case 'stop':
        return port.exit();
    }
    loop.notify(message.byteloom === 'wake');
  };
}
