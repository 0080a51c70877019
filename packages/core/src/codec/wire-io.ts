import { viewOf, type ByteInput } from '../bytes/input.js';
import { ByteReader } from '../bytes/reader.js';
import type { ByteOrder } from '../bytes/reinterpret.js';
import { ByteWriter } from '../bytes/writer.js';
import { tooDeep, type Limits } from '../limits.js';
import { readText } from './read-text.js';

export interface WireSettings extends Limits {
  byteOrder?: ByteOrder;
}

/** A ByteReader with its memory open to adapters, and with a count of nesting. */
export class WireReader extends ByteReader {
  declare readonly data: Uint8Array;
  declare readonly view: DataView;
  /** Where the input ends. `data` may go on. An adapter that narrows this restores it. */
  declare end: number;
  depth = 0;
  /** Whether `bytes` copies. */
  copy = true;
  /** For the adapter's own use. It starts undefined for each input, and lasts through a stream. */
  state: unknown;
  /** @internal A stretch of the input as one string, from which ASCII text is cut. */
  window = { text: '', start: 0, end: 0 };
  /** @internal Where generated code gets separate messages. */
  feed: object | undefined;

  constructor(
    input: ByteInput,
    readonly settings: WireSettings,
  ) {
    super(input, settings);
  }

  /** Call on entering a nested value, and `leave` after it. */
  enter(): void {
    if (++this.depth > this.settings.maxDepth) throw tooDeep(this.settings.maxDepth, this.position);
  }

  leave(): void {
    this.depth--;
  }

  override bytes(length: number): Uint8Array {
    return this.bytesAt(this.skip(length), this.position);
  }

  override string(length: number): string {
    return readText(this, this.skip(length), this.position);
  }

  /** @internal */
  bytesAt(start: number, end: number): Uint8Array {
    return this.copy ? this.data.slice(start, end) : this.data.subarray(start, end);
  }
}

/** A ByteWriter with its memory open to adapters, and with a count of nesting. Its memory is not zeroed. */
export class WireWriter extends ByteWriter {
  declare position: number;
  declare data: Uint8Array;
  declare view: DataView;
  depth = 0;
  /** For the adapter's own use. It starts undefined for each output, and lasts through a stream. */
  state: unknown;

  constructor(public settings: WireSettings) {
    super({ byteOrder: settings.byteOrder });
  }

  override reserve(length: number): void {
    super.reserve(length);
  }

  override claim(length: number): number {
    return super.claim(length);
  }

  /** Call on entering a nested value, and `leave` after it. This is what stops a cyclic value. */
  enter(): void {
    if (++this.depth > this.settings.maxDepth) throw tooDeep(this.settings.maxDepth);
  }

  leave(): void {
    this.depth--;
  }

  /** @internal Starts a new output, on `data` if it is given. */
  reset(settings: WireSettings, data?: Uint8Array): this {
    this.settings = settings;
    this.little = settings.byteOrder !== 'big';
    this.position = this.depth = 0;
    this.state = undefined;
    if (data) this.view = viewOf((this.data = data));
    return this;
  }
}
