// How the generated loop over rows gets one message after another.
import { toBytes, type ByteInput } from '../bytes/input.js';
import { ID_END, ID_START } from './envelope.js';
import type { Plan } from './plan.js';
import { WireReader } from './wire-io.js';
import type { Decoder, Wire } from './wire.js';

const FIRST_CAPACITY = 1024;

/**
 * Copies each message to the start of one reader. A small copy costs a fraction of what a DataView and a reader for
 * the message would, and the decoder finds its input as `decode` presents it.
 */
export class MessageFeed {
  messages: readonly unknown[] = [];
  next = 0;
  /** Whether the schema id in an envelope may be any. */
  anyId = false;
  reader!: WireReader;
  /** The reader's memory and the room for an envelope before it, so that one copy puts the payload in place. */
  #store!: Uint8Array;
  #needed = FIRST_CAPACITY;

  /** `header` is the envelope that each message starts with. Its bytes may be changed, but not its length. */
  constructor(
    private readonly plan: Plan,
    readonly header: Uint8Array,
  ) {
    this.grow();
  }

  /** Makes room if the last message lacked it, and says whether it did. */
  grow(): boolean {
    if (this.#needed === 0) return false;
    this.#store = new Uint8Array(this.header.length + Math.ceil(1.25 * this.#needed));
    this.reader = new WireReader(this.#store.subarray(this.header.length), this.plan.settings);
    this.reader.feed = this;
    this.#needed = 0;
    return true;
  }

  /** Puts the next message in the reader and returns its length. A negative one leaves it to the caller. */
  load(): number {
    const given = this.messages[this.next++];
    if (given == null) return -1;
    const message = given instanceof Uint8Array && given.length > 0 ? given : toBytes(given as ByteInput);
    const { header, reader } = this;
    const { wire } = this.plan;
    if (header.length > 0 && !this.#hasHeader(message)) return -1;
    const prepared = wire.prepare?.(header.length > 0 ? message.subarray(header.length) : message, 'value');
    const length = prepared ? prepared.length : message.length - header.length;
    if (length > reader.data.length) {
      this.#needed = length;
      return -1;
    }
    if (prepared) reader.data.set(prepared);
    else this.#store.set(message);
    reader.window.end = 0;
    reader.state = undefined;
    return (reader.end = length);
  }

  #hasHeader(message: Uint8Array): boolean {
    const { header } = this;
    for (let at = 0; at < header.length; at++) {
      if (message[at] !== header[at] && !(this.anyId && at >= ID_START && at < ID_END)) return false;
    }
    return message.length >= header.length;
  }
}

/** A wire's decoder of messages, as one of rows that its generated code takes from the reader's feed. */
export function fedDecoder(wire: Wire, columns?: ReadonlySet<string>): Decoder & { inner: Decoder } {
  const inner = wire.messageDecoder?.(columns) ?? wire.valueDecoder();
  const emit: Decoder['emit'] = (code, into) => {
    const length = code.const(`${code.hoist('r.feed', 'feed')}.load()`, 'length');
    code.bailIf(`${length} < 0`);
    code.block('', () => {
      code.line(`const end = ${length};`);
      code.inline(inner, into);
      code.bailIf('p !== end');
    });
    code.line('p = 0;');
  };
  return { name: inner.name, inner, read: (reader) => inner.read(reader), emit: inner.emit && emit };
}
