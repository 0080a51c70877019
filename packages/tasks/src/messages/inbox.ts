import { Fifo } from '../common/fifo.js';
import { importModule } from '../task/module.js';
import { receive } from './envelope.js';
import { envelopeOf } from './protocol.js';

const imported = /* @__PURE__ */ new Set<string>();

/** Hands messages on in order, each once the modules that define its shareable objects are loaded. */
export class Inbox<Message extends { byteloom: string }> {
  readonly #waiting = new Fifo<Message>();
  #loading = false;
  readonly #handle: (message: Message) => void;
  readonly #mayImport: () => boolean;

  constructor(handle: (message: Message) => void, mayImport: () => boolean) {
    this.#handle = handle;
    this.#mayImport = mayImport;
  }

  /** Ignores messages that are not ours, as the user's code can reach the same port. */
  readonly push = (message: unknown): void => {
    if (typeof (message as Message | undefined)?.byteloom !== 'string') return;
    // Here, so that shared memory which nobody asks for is counted too.
    const envelope = envelopeOf(message as Message);
    if (envelope) receive(envelope);
    this.#waiting.push(message as Message);
    this.#flush();
  };

  #flush(): void {
    while (!this.#loading && this.#waiting.size > 0) {
      const message = this.#waiting.peek()!;
      const missing = envelopeOf(message)?.modules?.filter((url) => !imported.has(url));
      if (missing?.length && this.#mayImport()) void this.#load(missing);
      else this.#handle(this.#waiting.shift()!);
    }
  }

  async #load(urls: string[]): Promise<void> {
    this.#loading = true;
    // If one fails, reviving says which type is missing, and fails that task alone.
    await Promise.allSettled(urls.map(importModule));
    for (const url of urls) imported.add(url);
    this.#loading = false;
    this.#flush();
  }
}
