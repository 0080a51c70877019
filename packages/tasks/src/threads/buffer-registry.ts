import { idOf, mayGrow } from '../memory/buffers.js';
import type { ToWorker } from '../messages/protocol.js';

/** Lives as long as any object for that memory does on this thread, or any task that needs it. */
interface Posted {
  readonly id: number;
  buffer: SharedArrayBuffer;
}

/** Posts each shared buffer to the workers once, and has them drop it once this thread has. */
export class BufferRegistry {
  readonly #byObject = new WeakMap<ArrayBufferLike, Posted>();
  readonly #byId = new Map<number, WeakRef<Posted>>();
  readonly #registry = new FinalizationRegistry<number>((id) => {
    // A worker may have sent the same memory back since.
    if (!this.#byId.get(id)?.deref() && this.#byId.delete(id)) this.#broadcast({ byteloom: 'drop', id });
  });
  readonly #broadcast: (message: ToWorker) => void;

  constructor(broadcast: (message: ToWorker) => void) {
    this.#broadcast = broadcast;
  }

  /** Returns nothing for ordinary memory, or for a view that only a message would keep growing with its buffer. */
  share(buffer: ArrayBufferLike, view?: ArrayBufferView): Posted | undefined {
    if (view && mayGrow(buffer, view)) return undefined;
    return this.#byObject.get(buffer) ?? this.#add(buffer as SharedArrayBuffer);
  }

  /** The messages that bring a new worker up to date. */
  *messages(): Iterable<ToWorker> {
    for (const reference of this.#byId.values()) {
      const posted = reference.deref();
      if (posted) yield { byteloom: 'buffer', ...posted };
    }
  }

  #add(buffer: SharedArrayBuffer): Posted | undefined {
    const id = idOf(buffer);
    if (id === 0) return undefined;
    const twin = this.#byId.get(id)?.deref();
    const posted = twin ?? { id, buffer };
    this.#byObject.set(buffer, posted);
    // A clone of a WebAssembly memory's buffer can be longer than the original.
    if (twin && twin.buffer.byteLength >= buffer.byteLength) return twin;
    posted.buffer = buffer;
    this.#broadcast({ byteloom: 'buffer', id, buffer });
    if (twin) return twin;
    this.#byId.set(id, new WeakRef(posted));
    this.#registry.register(posted, id);
    return posted;
  }
}
