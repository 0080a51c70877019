// Promises whose reactions run on the simulated thread's microtask queue, in the order that the language specifies.
import { calls, invoke, type Callback } from './calls.js';
import { Thread, type Steps } from './thread.js';

type Reaction = (fulfilled: boolean, value: unknown) => Steps;

function rethrow(reason: unknown): never {
  throw reason;
}

export class SimulatedPromise {
  #outcome: [fulfilled: boolean, value: unknown] | undefined;
  #resolved = false;
  readonly #reactions: Reaction[] = [];

  constructor(executor?: (resolve: Callback, reject: Callback) => void) {
    const once = (settle: Callback) => (value: unknown) => {
      if (!this.#resolved) settle(value);
      this.#resolved = true;
    };
    executor?.(
      once((value) => this.#resolve(value)),
      once((reason) => this.#settle(false, reason)),
    );
  }

  static resolve(value?: unknown): SimulatedPromise {
    return value instanceof SimulatedPromise ? value : new SimulatedPromise((resolve) => resolve(value));
  }

  static reject(reason: unknown): SimulatedPromise {
    return new SimulatedPromise((_, reject) => reject(reason));
  }

  static all(items: Iterable<unknown>): SimulatedPromise {
    const values = [...items];
    let left = values.length;
    return new SimulatedPromise((resolve, reject) => {
      if (left === 0) resolve(values);
      values.forEach((item, index) => {
        const store = (value: unknown) => {
          values[index] = value;
          if (--left === 0) resolve(values);
        };
        SimulatedPromise.resolve(item).then(store, reject);
      });
    });
  }

  static allSettled(items: Iterable<unknown>): SimulatedPromise {
    const outcomeOf = (item: unknown) =>
      SimulatedPromise.resolve(item).then(
        (value) => ({ status: 'fulfilled', value }),
        (reason) => ({ status: 'rejected', reason }),
      );
    return SimulatedPromise.all([...items].map(outcomeOf));
  }

  /** The `$.runAsync` of compiled code. */
  static runAsync(self: unknown, args: unknown[], body: (...args: unknown[]) => Steps): unknown {
    return calls.run(self, [body, args], SimulatedPromise.#start as never);
  }

  static *#start(this: unknown, body: (...args: unknown[]) => Steps, args: unknown[]): Steps {
    const promise = new SimulatedPromise();
    yield* promise.#drive(body.apply(this, args), true, undefined);
    return promise;
  }

  then(fulfilled?: Callback, rejected?: Callback): SimulatedPromise {
    const next = new SimulatedPromise();
    this.#react((ok, value) => {
      const handler = ok ? (fulfilled ?? (() => value)) : (rejected ?? rethrow);
      return next.#drive(invoke(handler, [value]), true, undefined);
    });
    return next;
  }

  catch(rejected: Callback): SimulatedPromise {
    return this.then(undefined, rejected);
  }

  /** Runs steps up to their next `await`, or to their end, which settles this promise. */
  *#drive(steps: Steps, ok: boolean, input: unknown): Steps<void> {
    try {
      let result = ok ? steps.next(input) : steps.throw(input);
      for (; !result.done && !result.value; result = steps.next()) yield;
      if (result.done) this.#resolve(result.value);
      else SimulatedPromise.resolve(result.value!.awaited).#react((ok, value) => this.#drive(steps, ok, value));
    } catch (error) {
      this.#settle(false, error);
    }
  }

  #resolve(value: unknown): void {
    const then = (value as { then?: Callback } | undefined)?.then;
    if (typeof then !== 'function') return this.#settle(true, value);
    const handlers = [(result: unknown) => this.#resolve(result), (reason: unknown) => this.#settle(false, reason)];
    Thread.current.microtasks.push(() => invoke(then, handlers, value));
  }

  #settle(fulfilled: boolean, value: unknown): void {
    this.#outcome = [fulfilled, value];
    if (!fulfilled && this.#reactions.length === 0) Thread.current.unhandled.set(this, value);
    for (const reaction of this.#reactions) this.#react(reaction);
  }

  #react(reaction: Reaction): void {
    const outcome = this.#outcome;
    Thread.current.unhandled.delete(this);
    if (outcome) Thread.current.microtasks.push(() => reaction(...outcome));
    else this.#reactions.push(reaction);
  }
}
