import { ByteloomError } from '@byteloom/core';
import { checkCount, checkOptionNames, currentThread, hasEnded, sharedBuffer } from '@byteloom/core/plugin';

/** The options of every shared collection. */
export interface CollectionOptions {
  /** The most memory the collection may grow to. Default 256 MiB, at most 2 GiB - 1. */
  maxBytes?: number;
}

export interface StoreParts {
  /** The header, at the start of the buffer of fixed-size cells. */
  words: Int32Array<SharedArrayBuffer>;
  /** The bytes of strings and records, if there are any. */
  heap: SharedArrayBuffer | undefined;
  maxBytes: number;
}

/** Counts the changes. During one it is minus the id of the thread that makes it. */
const VERSION = 0;
/** Counts the times that VERSION wrapped, so that an old version is never taken for the present one. */
const ERA = 1;
const MAIN_BYTES = 2;
const HEAP_BYTES = 3;
/** Words from here to HEADER belong to the heap and the collection. */
export const OWN_WORDS = 4;
export const HEADER = 20;

/** How long a read keeps trying while other threads change the collection, in milliseconds. */
const READ_PATIENCE = 1000;

/**
 * x86 keeps loads in order and stores in order, and V8 does not move accesses to typed arrays. Elsewhere a load may
 * overtake the version check after it, which only a read-modify-write prevents.
 */
const ORDERED = /* @__PURE__ */ (() => {
  const { process } = globalThis as { process?: { arch?: string; versions?: { v8?: string; bun?: string } } };
  return (process?.arch === 'x64' || process?.arch === 'ia32') && !!process.versions?.v8 && !process.versions.bun;
})();

const OPTION_NAMES = ['maxBytes'];

export function storeParts(hasHeap: boolean, given: CollectionOptions = {}): StoreParts {
  checkOptionNames(given, OPTION_NAMES);
  const { maxBytes = 2 ** 28 } = given;
  const options = { maxByteLength: checkCount('maxBytes', maxBytes, 1024, 2 ** 31 - 1) };
  const main = sharedBuffer(4 * HEADER, options);
  if (!main.growable) throw new ByteloomError('unsupported', 'this engine cannot grow a SharedArrayBuffer');
  const words = new Int32Array(main, 0, HEADER);
  words[MAIN_BYTES] = main.byteLength;
  return { words, heap: hasHeap ? sharedBuffer(0, options) : undefined, maxBytes };
}

/**
 * A collection's memory, and the guard on it. A change lies between `begin` and `end`, and runs no code of the user's.
 * A read takes nothing: it must survive any garbage, and counts only if `isCurrent` holds afterwards.
 */
export class Store {
  // Of fixed length, as views that track a growing buffer are slow. They are right for the version last seen.
  words: Int32Array;
  floats = new Float64Array(0) as Float64Array;
  bytes = new Uint8Array(0) as Uint8Array;
  /** No version is ever this, so the first use catches up. */
  private version = -0x40000000;
  private era = 0;
  private readonly thread = currentThread();

  constructor(
    private readonly parts: StoreParts,
    private readonly name: string,
  ) {
    this.words = parts.words;
    this.updateViews();
  }

  /** Whether nothing has changed since this object last looked. */
  isCurrent(): boolean {
    const { words } = this;
    const version = ORDERED ? Atomics.load(words, VERSION) : Atomics.or(words, VERSION, 0);
    return version === this.version && words[ERA] === this.era;
  }

  /** As `isCurrent`, without an atomic operation where the processor needs none. For a read of a single number. */
  isNumberCurrent(): boolean {
    return ORDERED ? this.words[VERSION] === this.version && this.words[ERA] === this.era : this.isCurrent();
  }

  /** Waits out a change before a read tries again. Takes and returns the time of the first retry, 0 at first. */
  catchUp(since: number): number {
    for (;;) {
      const now = performance.now();
      since ||= now;
      const version = Atomics.load(this.words, VERSION);
      const late = now - since > READ_PATIENCE;
      if (version >= 0 && !late) {
        this.see(version);
        return since;
      }
      if (late || (now - since > 1 && this.isAbandoned(version))) throw this.refusal(version);
    }
  }

  /** Runs a read until it has seen one version throughout. Hot paths spell this loop out. */
  read<T>(attempt: () => T): T {
    for (let since = 0; ; since = this.catchUp(since)) {
      const result = attempt();
      if (this.isCurrent()) return result;
    }
  }

  /** Starts a change, or throws if another thread is in one. `reset` takes over from a change that will never end. */
  begin(reset = false): void {
    const { words, version } = this;
    const found = Atomics.compareExchange(words, VERSION, version, -this.thread.id);
    if (found !== version) this.beginAfter(found, reset);
    else if (words[ERA] !== this.era) this.see(version);
  }

  private beginAfter(version: number, reset: boolean): void {
    const free = version >= 0 || (reset && this.isAbandoned(version));
    if (!free || Atomics.compareExchange(this.words, VERSION, version, -this.thread.id) !== version) {
      throw this.refusal(version);
    }
    // The count is lost with an abandoned change, so a new era starts.
    this.see(version >= 0 ? version : 0x3fffffff);
  }

  end(): void {
    const { words } = this;
    const version = (this.version = (this.version + 1) & 0x3fffffff);
    if (version === 0) this.era = ++words[ERA]!;
    if (ORDERED) words[VERSION] = version;
    else Atomics.store(words, VERSION, version);
  }

  /** A number that differs after any change. It is right after a read, and during a change until its end. */
  get stamp(): number {
    return this.era * 0x40000000 + this.version;
  }

  /** Ends a change that found no room and did nothing, and returns its error. */
  full(): ByteloomError {
    this.end();
    const problem = `the ${this.name} would grow beyond its limit of ${this.parts.maxBytes} bytes`;
    return new ByteloomError('limit', problem, { advice: 'Remove items, or create it with a larger maxBytes.' });
  }

  get byteLength(): number {
    return this.read(() => this.words.byteLength + this.bytes.length);
  }

  /** Grows the cells to `wanted` words, or as near as the limit allows. False if that is fewer than `needed`. */
  growWords(needed: number, wanted = needed): boolean {
    const size = 8 * Math.floor(Math.min(4 * wanted, this.parts.maxBytes - this.bytes.length) / 8);
    return size >= 4 * needed && this.grow(this.parts.words.buffer, MAIN_BYTES, size);
  }

  /** As `growWords`, for the bytes of the heap. */
  growHeap(needed: number, wanted: number): boolean {
    const size = Math.min(wanted, this.parts.maxBytes - this.words.byteLength);
    return size >= needed && this.grow(this.parts.heap!, HEAP_BYTES, size);
  }

  private grow(buffer: SharedArrayBuffer, field: number, size: number): boolean {
    if (size <= this.words[field]!) return true;
    try {
      if (size > buffer.byteLength) buffer.grow(size);
    } catch {
      // The system has no more memory, which callers report as they do the limit.
      return false;
    }
    Atomics.store(this.words, field, size);
    this.updateViews();
    return true;
  }

  private see(version: number): void {
    const { words } = this;
    this.version = version;
    this.era = words[ERA]!;
    if (words[MAIN_BYTES] !== 4 * words.length || words[HEAP_BYTES] !== this.bytes.length) this.updateViews();
  }

  private updateViews(): void {
    const { words, heap } = this.parts;
    const size = Atomics.load(words, MAIN_BYTES);
    this.words = new Int32Array(words.buffer, 0, size / 4);
    this.floats = new Float64Array(words.buffer, 0, size / 8);
    if (heap) this.bytes = new Uint8Array(heap, 0, Atomics.load(words, HEAP_BYTES));
  }

  /** A change by this very thread can only be one that an engine error, such as a full stack, cut short. */
  private isAbandoned(version: number): boolean {
    return version < 0 && (-version === this.thread.id || hasEnded(-version));
  }

  private refusal(version: number): ByteloomError {
    if (this.isAbandoned(version)) {
      const problem = `thread ${-version} stopped in the middle of changing the ${this.name}`;
      return new ByteloomError('crashed', problem, { advice: 'Its contents are lost; clear() makes it usable again.' });
    }
    const problem = `${version < 0 ? `thread ${-version}` : 'another thread'} is changing the ${this.name}`;
    return new ByteloomError('conflict', problem, { advice: 'Use it under a Mutex or a ReadWriteLock.' });
  }
}
