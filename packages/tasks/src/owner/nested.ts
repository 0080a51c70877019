import { Failure } from '../graph/failure.js';
import type { Job } from '../graph/job.js';
import type { Request } from '../request.js';
import { soon } from '../timing.js';
import { packError, unpackError } from '../wire/errors.js';
import type { ChildMessage, ChildRequest } from '../wire/messages.js';
import { pack, uncloneable, unpack } from '../wire/parcel.js';
import type { Submitter } from './submitter.js';
import type { Thread } from './thread.js';
import { Relayed, type Workers } from './workers.js';

const parcelFor = (value: unknown) => (value instanceof Relayed ? value.parcel : pack(value));

/** Nested submission, as the pool's own thread sees it: it keeps the graph for tasks on workers too. */
export class Nested {
  /** Children that are unfinished, or have failed and whose parent is unfinished. */
  private readonly children = new Map<number, Job>();

  constructor(
    private readonly submitter: Submitter,
    private readonly workers: Workers,
  ) {}

  receive(thread: Thread, message: ChildMessage): void {
    const child = this.children.get(message.id);
    switch (message.byteloom) {
      case 'submit':
        return this.submit(thread, message);
      case 'wait':
        return this.wait(thread, message);
      case 'cancel':
        return void child?.cancel({ timeout: message.timeout });
      case 'handled':
        return child?.handle();
      case 'seen':
        child?.failure?.deliver();
    }
  }

  private submit(thread: Thread, message: ChildMessage & { byteloom: 'submit' }): void {
    const { submitter } = this;
    const { id, parcel, thrown } = message;
    const parent = thread.detached.get(message.parent)!;
    const job = submitter.create(parent.scope.scheduler.childrenOf(parent), id, message.name);
    try {
      if (thrown) throw unpackError(thrown);
      if (job.driver === submitter.local) job.args = unpack(parcel!);
      else this.workers.arguments.adopt(job, parcel!);
    } catch (error) {
      job.failure = new Failure(error, id);
    }
    job.more.relayed = true;
    if (message.progress) {
      job.more.onProgress = (value) => thread.post({ byteloom: 'progress', id, parcel: parcelFor(value) });
    }
    job.more.onSettled = () => {
      if (job.failure) parent.more.cleanups.push(() => this.children.delete(id));
      else this.children.delete(id);
      // After any progress, which takes a microtask too.
      soon(() => reply(thread, id, !job.failure, job.failure ? job.failure.error : job.value));
    };
    this.children.set(id, job);
    submitter.add(job, this.resolve(message.request));
  }

  private wait(thread: Thread, { parent: parentId, id, request }: ChildMessage & { byteloom: 'wait' }): void {
    const parent = thread.detached.get(parentId)!;
    const scope = parent.scope.scheduler.childrenOf(parent);
    (request ? scope.waitFor(request.reads, this.resolve(request).after) : scope.waitForAll()).then(
      () => reply(thread, id, true, undefined),
      (error) => reply(thread, id, false, error),
    );
  }

  private resolve(request: ChildRequest): Request<Job> {
    return { ...request, after: request.after.flatMap((id) => this.children.get(id) ?? []) } as Request<Job>;
  }
}

function reply(thread: Thread, id: number, succeeded: boolean, value: unknown): void {
  try {
    thread.post({
      byteloom: 'settled',
      id,
      ...(succeeded ? { parcel: parcelFor(value) } : { thrown: packError(value) }),
    });
  } catch (error) {
    reply(thread, id, false, uncloneable("the task's result", error));
  }
}
