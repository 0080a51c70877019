import { Sendable } from '../sendable.js';
import type { Store, StoreParts } from './store.js';

/** What all collections have in common. Each is frozen, or `list[0] = 1` would set what no other thread sees. */
export abstract class Collection<Parts extends StoreParts, Entry> extends Sendable<Parts> {
  readonly #type: string;

  protected constructor(type: string, create: () => Parts) {
    super(type, create);
    this.#type = type;
  }

  /** @internal */
  protected abstract get store(): Store;

  abstract [Symbol.iterator](): IterableIterator<Entry>;

  /** The memory that the collection has grown to. It never shrinks. */
  get byteLength(): number {
    return this.store.byteLength;
  }

  /** The most memory the collection may grow to. */
  get maxBytes(): number {
    return this.parts.maxBytes;
  }

  get [Symbol.toStringTag](): string {
    return this.#type;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](_: number, options: object, inspect: (...args: unknown[]) => string) {
    return `${this.#type} ${inspect([...this], options)}`;
  }
}
