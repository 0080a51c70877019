/** The key of the method by which a `Shareable` lists its memory. */
export const SHARE: unique symbol = Symbol.for('byteloom.share');

/**
 * An object that is itself on another thread. Its own enumerable properties hold all its state, so that
 * structured cloning carries it, and `revive` gives the clone its class back.
 */
export interface Shareable {
  /** The name it was registered under. It must be an own property. */
  readonly '~shareable': string;
  [SHARE](): {
    /** The memory that a task depends on when it lists the object under `in` or `out`. */
    memory: ArrayBufferView[];
    /** The URL of a module that registers the type, for threads that have not imported it. */
    module?: string;
  };
}

/** Whether a value says which memory it lives in, so that a pool can pass it without a copy. */
export const isShareable = (value: unknown): value is Shareable =>
  typeof value === 'object' && value !== null && SHARE in value;

export const revivers = /* @__PURE__ */ new Map<string, (clone: never) => Shareable>();

/** Teaches this thread to rebuild a type from its clone, whose own properties have been revived already. */
export function registerShareable<Clone>(name: string, rebuild: (clone: Clone) => Shareable): void {
  revivers.set(name, rebuild);
}
