import { watchSignal } from '@byteloom/core/plugin';
import { cancelled, checkArray, checkType } from '../common/checks.js';
import { Ids } from '../common/ids.js';
import { checkTimeout, soon } from '../common/timing.js';
import { releaseHolds } from '../memory/buffers.js';
import { pack, uncloneable, unpack, type Envelope } from '../messages/envelope.js';
import { packError, unpackError } from '../messages/errors.js';
import type { ChildMessage, ChildRequest, Outcome } from '../messages/protocol.js';
import type { Context } from '../task/context.js';
import { foreignHandle, Request } from '../task/request.js';
import type { CancelOptions, ChildTask, SubmitOptions } from '../types.js';
import type { Reporter } from './reporter.js';

/** A task's handle on its child, or on a wait. The job itself lives on the pool's own thread. */
class ChildHandle implements ChildTask {
  onProgress: SubmitOptions['onProgress'];
  unwatch: (() => void) | undefined;
  holds: (() => void)[] | undefined;
  #settled = false;
  #cancellation: Error | undefined;
  #resolve!: (outcome: Outcome) => void;
  readonly #outcome = new Promise<Outcome>((resolve) => (this.#resolve = resolve));
  #promise: Promise<unknown> | undefined;
  readonly #reporter: Reporter;

  constructor(
    readonly id: number,
    readonly parent: Context,
    reporter: Reporter,
  ) {
    this.#reporter = reporter;
  }

  get [Symbol.toStringTag](): string {
    return 'Promise';
  }

  settle(outcome: Outcome): void {
    this.#settled = true;
    this.unwatch?.();
    if (!outcome.thrown) releaseHolds(this);
    this.#resolve(outcome);
  }

  cancel(options: CancelOptions = {}, reason?: unknown): boolean {
    const timeout = checkTimeout(options);
    if (this.#settled) return false;
    this.#cancellation ??= cancelled(reason);
    this.#reporter.post({ byteloom: 'cancel', parent: this.parent.id, id: this.id, timeout });
    return true;
  }

  then<A = unknown, B = never>(
    fulfilled?: ((value: unknown) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (!this.#promise) {
      this.#tell('handled');
      this.#promise = this.#outcome.then(({ envelope, thrown }) => {
        if (thrown) this.#tell('seen');
        if (thrown || this.#cancellation) throw this.#cancellation ?? unpackError(thrown!);
        return envelope && unpack(envelope);
      });
    }
    return this.#promise.then(fulfilled, rejected);
  }

  catch<B = never>(rejected?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<unknown> {
    return this.then(undefined, rejected);
  }

  finally(callback?: (() => void) | null): Promise<unknown> {
    return this.then().finally(callback);
  }

  #tell(byteloom: 'handled' | 'seen'): void {
    this.#reporter.post({ byteloom, parent: this.parent.id, id: this.id });
  }
}

/** Nested submission, as a worker sees it. */
export class Children {
  readonly #ids = new Ids();
  readonly #open = new Map<number, ChildHandle>();
  readonly #reporter: Reporter;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  submit(parent: Context, name: string, args: readonly unknown[], options: SubmitOptions = {}): ChildTask {
    const child = this.#create(parent);
    const request = new Request(parent.level);
    const post = (sent: ChildRequest, outcome: Outcome) => {
      const head = { byteloom: 'submit', parent: parent.id, id: child.id, name: String(name) } as const;
      this.#reporter.post({ ...head, request: sent, progress: !!child.onProgress, ...outcome } satisfies ChildMessage);
    };
    try {
      request.parse(options, child);
      checkType('the task name', name, 'string');
      const { signal, transfer, onProgress } = options;
      child.onProgress = onProgress;
      if (signal?.aborted) {
        // The delay keeps it from starting before the next message cancels it.
        post({ ...flatten(request, parent), delay: 2 ** 30 }, { envelope: pack([]) });
        child.cancel({}, signal.reason);
        return child;
      }
      post(flatten(request, parent), { envelope: pack(checkArray('the arguments', args), transfer, child) });
      if (signal) child.unwatch = watchSignal(signal, (reason) => child.cancel({}, reason));
    } catch (error) {
      post({ ...request, after: [] }, { thrown: packError(uncloneable('the arguments', error)) });
    }
    return child;
  }

  async wait(parent: Context, items: SubmitOptions['in']): Promise<void> {
    const request = new Request(parent.level);
    if (items !== undefined) request.parseInputs('what to wait for', items);
    const sent = items && flatten(request, parent);
    const waiter = this.#create(parent);
    this.#reporter.post({ byteloom: 'wait', parent: parent.id, id: waiter.id, request: sent });
    await waiter;
  }

  settle(id: number, outcome: Outcome): void {
    this.#open.get(id)!.settle(outcome);
    this.#open.delete(id);
  }

  progress(id: number, envelope: Envelope): void {
    const { onProgress } = this.#open.get(id)!;
    soon(() => onProgress!(unpack(envelope)));
  }

  #create(parent: Context): ChildHandle {
    this.#reporter.detach(parent);
    const child = new ChildHandle(this.#ids.next(), parent, this.#reporter);
    this.#open.set(child.id, child);
    return child;
  }
}

function flatten(request: Request, parent: Context): ChildRequest {
  if (request.after.some((child) => !(child instanceof ChildHandle) || child.parent !== parent)) throw foreignHandle();
  return { ...request, after: request.after.map(({ id }) => id) };
}
