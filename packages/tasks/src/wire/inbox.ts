import { Fifo } from '../graph/fifo.js';
import { parcelOf } from './messages.js';
import { receive } from './parcel.js';

const imported = /* @__PURE__ */ new Set<string>();

/** Hands messages on in order, each once the modules that define its shareable objects are loaded. */
export class Inbox<Message extends { byteloom: string }> {
  private readonly waiting = new Fifo<Message>();
  private loading = false;

  constructor(
    private readonly handle: (message: Message) => void,
    private readonly mayImport: () => boolean,
  ) {}

  /** Ignores messages that are not ours, as the user's code can reach the same port. */
  readonly push = (message: unknown): void => {
    if (typeof (message as Message | undefined)?.byteloom !== 'string') return;
    // Here, so that shared memory which nobody asks for is counted too.
    const parcel = parcelOf(message as Message);
    if (parcel) receive(parcel);
    this.waiting.push(message as Message);
    this.flush();
  };

  private flush(): void {
    for (let message; !this.loading && (message = this.waiting.peek());) {
      const missing = parcelOf(message)?.modules?.filter((url) => !imported.has(url));
      if (missing?.length && this.mayImport()) void this.load(missing);
      else this.handle(this.waiting.shift()!);
    }
  }

  private async load(urls: string[]): Promise<void> {
    this.loading = true;
    // If one fails, reviving says which type is missing, and fails that task alone.
    await Promise.allSettled(urls.map((url) => import(/* @vite-ignore */ /* webpackIgnore: true */ url)));
    for (const url of urls) imported.add(url);
    this.loading = false;
    this.flush();
  }
}
