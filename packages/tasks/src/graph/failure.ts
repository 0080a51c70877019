import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';

/** An error on its way to the user. All the tasks that one failure keeps from running share a second one. */
export class Failure {
  /** Whether the user's code has received it. Until then, new readers of the task's output are refused too. */
  seen = false;
  /** The set that lists it for `wait` and `close`, until someone is sure to receive it. */
  #list: Set<Failure> | undefined;
  #claimed = false;
  #derived: Failure | undefined;

  constructor(
    readonly error: unknown,
    /** The id of the task that failed, which orders reports. */
    readonly order: number,
    /** The failures that its error tells of too. */
    readonly sources: readonly Failure[] = [],
    /** For a task that did not run, the failure that started it all. */
    readonly root?: Failure,
  ) {}

  /** The failure of a task that needed this one. It names the first cause, however long the chain. */
  get ofDependent(): Failure {
    if (this.root) return this.root.ofDependent;
    if (this.#derived && !this.#derived.seen) return this.#derived;
    const reason = this.error instanceof Error ? this.error.message : describe(this.error);
    const problem = `the task did not run, as one that it depends on failed: ${reason}`;
    const error = new ByteloomError('dependency', problem, { cause: this.error });
    this.#derived = new Failure(error, this.order, [this], this);
    return this.#derived;
  }

  listIn(list: Set<Failure>): void {
    if (this.seen || this.#claimed) return;
    this.#list = list;
    list.add(this);
  }

  /** Takes it off the list, as a handler is waiting for it. */
  claim(): void {
    if (this.#claimed) return;
    this.#claimed = true;
    this.#list?.delete(this);
    for (const source of this.sources) source.claim();
  }

  /** Returns the error for the user. */
  deliver(): unknown {
    if (this.seen) return this.error;
    this.seen = true;
    this.#list?.delete(this);
    for (const source of this.sources) source.deliver();
    return this.error;
  }

  /** One failure for many: the earliest error, with any others in its `suppressed` property. */
  static combine(failures: Iterable<Failure>): Failure {
    const all = new Set(failures);
    const own = [...all].filter(({ root }) => !root || !all.has(root)).sort((a, b) => a.order - b.order);
    const [first, ...rest] = new Set(own.map(({ error }) => error));
    const holds = rest.length === 0 || (first instanceof Error && Reflect.set(first, 'suppressed', rest));
    return new Failure(holds ? first : new AggregateError([first, ...rest], 'tasks failed'), own[0]!.order, [...all]);
  }
}
