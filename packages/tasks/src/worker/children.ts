import type { Context } from '../context.js';
import { cancelled, checkArray, checkKeys, checkType, foreignHandle, Request } from '../request.js';
import { watchSignal } from '../signals.js';
import { checkTime, soon } from '../timing.js';
import type { CancelOptions, SubmitOptions, TaskHandle } from '../types.js';
import { packError, unpackError } from '../wire/errors.js';
import { Ids } from '../wire/ids.js';
import { letGo } from '../wire/memory.js';
import type { ChildMessage, ChildRequest, Outcome } from '../wire/messages.js';
import { pack, uncloneable, unpack, type Parcel } from '../wire/parcel.js';
import type { Reporter } from './reporter.js';

/** A task's handle on its child, or on a wait. The job itself lives on the pool's own thread. */
class Child implements TaskHandle {
  onProgress: SubmitOptions['onProgress'];
  unwatch: (() => void) | undefined;
  holds: (() => void)[] | undefined;
  private settled = false;
  private cancellation: Error | undefined;
  private resolve!: (outcome: Outcome) => void;
  private readonly outcome = new Promise<Outcome>((resolve) => (this.resolve = resolve));
  private promise: Promise<unknown> | undefined;

  constructor(
    readonly id: number,
    readonly parent: Context,
    private readonly reporter: Reporter,
  ) {}

  settle(outcome: Outcome): void {
    this.settled = true;
    this.unwatch?.();
    if (!outcome.thrown) letGo(this);
    this.resolve(outcome);
  }

  cancel(options: CancelOptions = {}, reason?: unknown): boolean {
    checkKeys(options, ['timeout']);
    const timeout = options.timeout === undefined ? undefined : checkTime('timeout', options.timeout);
    if (this.settled) return false;
    this.cancellation ??= cancelled(reason);
    this.reporter.post({ byteloom: 'cancel', parent: this.parent.id, id: this.id, timeout });
    return true;
  }

  then<A = unknown, B = never>(
    fulfilled?: ((value: unknown) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (!this.promise) {
      this.tell('handled');
      this.promise = this.outcome.then(({ parcel, thrown }) => {
        if (thrown) this.tell('seen');
        if (thrown || this.cancellation) throw this.cancellation ?? unpackError(thrown!);
        return parcel && unpack(parcel);
      });
    }
    return this.promise.then(fulfilled, rejected);
  }

  catch<B = never>(rejected?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<unknown> {
    return this.then(undefined, rejected);
  }

  finally(callback?: (() => void) | null): Promise<unknown> {
    return this.then().finally(callback);
  }

  private tell(byteloom: 'handled' | 'seen'): void {
    this.reporter.post({ byteloom, parent: this.parent.id, id: this.id });
  }
}

/** Nested submission, as a worker sees it. */
export class Children {
  private readonly ids = new Ids();
  private readonly open = new Map<number, Child>();

  constructor(private readonly reporter: Reporter) {}

  submit(parent: Context, name: string, args: readonly unknown[], options: SubmitOptions = {}): TaskHandle {
    const child = this.create(parent);
    const request = new Request(parent.level);
    const post = (sent: ChildRequest, outcome: Outcome) => {
      const head = { byteloom: 'submit', parent: parent.id, id: child.id, name: String(name) } as const;
      this.reporter.post({ ...head, request: sent, progress: !!child.onProgress, ...outcome } satisfies ChildMessage);
    };
    try {
      request.parse(options, child);
      checkType('the task name', name, 'string');
      const { signal, transfer, onProgress } = options;
      child.onProgress = onProgress;
      if (signal?.aborted) {
        // The delay keeps it from starting before the next message cancels it.
        post({ ...flatten(request, parent), delay: 2 ** 30 }, { parcel: pack([]) });
        child.cancel({}, signal.reason);
        return child;
      }
      post(flatten(request, parent), { parcel: pack(checkArray('the arguments', args), transfer, child) });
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
    const waiter = this.create(parent);
    this.reporter.post({ byteloom: 'wait', parent: parent.id, id: waiter.id, request: sent });
    await waiter;
  }

  settle(id: number, outcome: Outcome): void {
    this.open.get(id)!.settle(outcome);
    this.open.delete(id);
  }

  progress(id: number, parcel: Parcel): void {
    const { onProgress } = this.open.get(id)!;
    soon(() => onProgress!(unpack(parcel)));
  }

  private create(parent: Context): Child {
    this.reporter.detach(parent);
    const child = new Child(this.ids.next(), parent, this.reporter);
    this.open.set(child.id, child);
    return child;
  }
}

function flatten(request: Request, parent: Context): ChildRequest {
  if (request.after.some((child) => !(child instanceof Child) || child.parent !== parent)) throw foreignHandle();
  return { ...request, after: request.after.map(({ id }) => id) };
}
