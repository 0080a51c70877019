import { SHARE, type Shareable } from '@byteloom/core/plugin';

/** The package's entry. An application's bundle has no such file, and its own URL would start it all again. */
function entryOf(url: string | undefined): string | undefined {
  if (url?.endsWith('/sendable/dist/bundled/index.js')) return url;
  return url?.endsWith('/dist/sendable.js') ? url.replace(/sendable\.js$/, 'index.js') : undefined;
}

let adopted: unknown;

/** Builds an object around parts that exist already, which public constructors have no parameter for. */
export function adopt<T>(Class: new (...args: never[]) => T, parts: object): T {
  adopted = parts;
  return new Class();
}

/** An object whose whole state is `parts`, which structured cloning carries. What a thread derives is #private. */
export abstract class Sendable<Parts extends { words: Int32Array }> implements Shareable {
  readonly '~shareable': string;
  /** @internal */
  readonly parts: Parts;

  protected constructor(type: string, create: () => Parts) {
    const parts = adopted as Parts | undefined;
    adopted = undefined;
    this['~shareable'] = `sendable.${type}`;
    this.parts = parts ?? create();
  }

  [SHARE](): { memory: ArrayBufferView[]; module?: string } {
    return { memory: [this.parts.words], module: entryOf(import.meta.url) };
  }
}
