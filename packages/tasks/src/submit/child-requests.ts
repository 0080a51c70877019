import { soon } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import type { Job } from '../graph/job.js';
import { pack, uncloneable, unpack } from '../messages/envelope.js';
import { packError, unpackError } from '../messages/errors.js';
import type { ChildMessage, ChildRequest } from '../messages/protocol.js';
import type { Request } from '../task/request.js';
import { Relayed, type Supervisor } from '../threads/supervisor.js';
import type { WorkerHandle } from '../threads/worker-handle.js';
import type { Submitter } from './submitter.js';

const envelopeFor = (value: unknown) => (value instanceof Relayed ? value.envelope : pack(value));

/** Nested submission, as the pool's own thread sees it: it keeps the graph for tasks on workers too. */
export class ChildRequests {
  /** Children that are unfinished, or have failed and whose parent is unfinished. */
  readonly #children = new Map<number, Job>();
  readonly #submitter: Submitter;
  readonly #supervisor: Supervisor;

  constructor(submitter: Submitter, supervisor: Supervisor) {
    this.#submitter = submitter;
    this.#supervisor = supervisor;
  }

  receive(thread: WorkerHandle, message: ChildMessage): void {
    const child = this.#children.get(message.id);
    switch (message.byteloom) {
      case 'submit':
        return this.#submit(thread, message);
      case 'wait':
        return this.#wait(thread, message);
      case 'cancel':
        child?.scope.scheduler.cancel(child, undefined, message.timeout);
        return;
      case 'handled':
        return child?.markHandled();
      case 'seen':
        child?.failure?.deliver();
    }
  }

  #submit(thread: WorkerHandle, message: ChildMessage & { byteloom: 'submit' }): void {
    const submitter = this.#submitter;
    const { id, envelope, thrown } = message;
    const parent = thread.detached.get(message.parent)!;
    const job = submitter.create(parent.scope.scheduler.childrenOf(parent), id, message.name);
    try {
      if (thrown) throw unpackError(thrown);
      if (job.driver === submitter.inline) job.args = unpack(envelope!);
      else this.#supervisor.arguments.adopt(job, envelope!);
    } catch (error) {
      job.failure = new Failure(error, id);
    }
    job.ensureExtras().relayed = true;
    if (message.progress) {
      job.ensureExtras().onProgress = (value) =>
        thread.post({ byteloom: 'progress', id, envelope: envelopeFor(value) });
    }
    job.ensureExtras().onSettled = () => {
      if (job.failure) parent.ensureExtras().cleanups.push(() => this.#children.delete(id));
      else this.#children.delete(id);
      // After any progress, which takes a microtask too.
      soon(() => reply(thread, id, !job.failure, job.failure ? job.failure.error : job.value));
    };
    this.#children.set(id, job);
    submitter.add(job, this.#resolve(message.request));
  }

  #wait(thread: WorkerHandle, { parent: parentId, id, request }: ChildMessage & { byteloom: 'wait' }): void {
    const parent = thread.detached.get(parentId)!;
    const scope = parent.scope.scheduler.childrenOf(parent);
    (request ? scope.waitFor(request.reads, this.#resolve(request).after) : scope.waitForAll()).then(
      () => reply(thread, id, true, undefined),
      (error) => reply(thread, id, false, error),
    );
  }

  #resolve(request: ChildRequest): Request<Job> {
    return { ...request, after: request.after.flatMap((id) => this.#children.get(id) ?? []) } as Request<Job>;
  }
}

function reply(thread: WorkerHandle, id: number, succeeded: boolean, value: unknown): void {
  try {
    thread.post({
      byteloom: 'settled',
      id,
      ...(succeeded ? { envelope: envelopeFor(value) } : { thrown: packError(value) }),
    });
  } catch (error) {
    reply(thread, id, false, uncloneable("the task's result", error));
  }
}
