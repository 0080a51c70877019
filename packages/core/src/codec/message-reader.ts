// What reads one codec's messages into a table, for one choice of columns.
import { recover } from '../generate/support.js';
import { unwrap } from '../schema/walk.js';
import type { ColumnBuilder } from '../table/builders/base.js';
import { columnsToRead, fieldsOf, project, rootSchema } from '../table/layout.js';
import type { TableBuilder } from '../table/table-builder.js';
import { checkedDecoder } from '../values/refinements.js';
import { byColumns } from './by-columns.js';
import { chooseColumns } from './column-views.js';
import { checkEnd } from './decode.js';
import type { Codec } from './format.js';
import { fedDecoder, MessageFeed } from './message-feed.js';
import { STRIDE, type Functions, type Plan } from './plan.js';
import { planBehind } from './value-codec.js';
import { WireReader } from './wire-io.js';
import type { Decoder } from './wire.js';

type Decoding = Pick<Codec, 'schema' | 'decode'>;

/** A feed that has grown beyond this is not kept for the next call. */
const KEPT_BYTES = 1 << 16;

/** Appends the messages from `index` on, and returns the index of the first that it could not read. */
export type Run = (messages: readonly unknown[], index: number, length: number) => number;

export class MessageReader {
  /** Whether the generated code fills every column, as the wire cannot leave any out. */
  readonly fillsAll: boolean;
  readonly #plain: Decoder | undefined;
  readonly #loop: Functions['readChosenMessages'] | undefined;
  readonly #viewOf: (root: ColumnBuilder) => object = (root) => root;
  /** Taken while in use, because `onError` or an iterator may use the same codec. */
  #idle: MessageFeed | undefined;

  constructor(
    private readonly plan: Plan,
    chosen: readonly string[] | undefined,
  ) {
    const { schema, wire, generated } = plan;
    const { type } = unwrap(schema);
    const columns = wire.messageDecoder && type.kind === 'struct' ? columnsToRead(schema, chosen) : undefined;
    const target = rootSchema(project(schema, columns));
    const own = fedDecoder(wire, columns && new Set(columns));
    this.#plain = wire.messageDecoder && checkedDecoder(own.inner, target);
    this.#loop = generated(columns ? 'readProjection' : 'readMessages', own, target) as Functions['readChosenMessages'];
    if (!this.#loop && plan.chooses && type.kind === 'struct') {
      this.#loop = generated('readChosenMessages', columns ? fedDecoder(wire) : own, rootSchema(schema));
      this.#viewOf = chooseColumns(type, columns ?? fieldsOf(schema).map(({ name }) => name));
    }
    this.fillsAll = !!this.#loop && !wire.messageDecoder;
  }

  /** One row on the plain path, or nothing if that is left to `decode`, which also words the errors. */
  readPlain(bytes: Uint8Array): { row: unknown } | undefined {
    if (!this.#plain) return undefined;
    const { wire, settings } = this.plan;
    try {
      const reader = new WireReader(wire.prepare?.(bytes, 'value') ?? bytes, settings);
      const row = this.#plain.read(reader);
      checkEnd(reader);
      return { row };
    } catch (error) {
      recover(error);
      return undefined;
    }
  }

  /** Gives `use` the generated path into `table`, if there is one, for messages that start with `header`. */
  into(table: TableBuilder, header: Uint8Array, anyId: boolean, use: (run?: Run) => void): void {
    const loop = this.#loop;
    if (!loop) return use();
    const feed = this.#idle?.header.length === header.length ? this.#idle : new MessageFeed(this.plan, header.slice());
    this.#idle = undefined;
    feed.header.set(header);
    feed.anyId = anyId;
    const { root } = table;
    let view = this.#viewOf(root);
    let { capacity } = root;

    use((messages, index, length) => {
      feed.messages = messages;
      while (index < length) {
        const first = table.length;
        const stop = first + Math.min(length - index, STRIDE);
        root.reserve(stop);
        if (root.capacity !== capacity) [view, capacity] = [this.#viewOf(root), root.capacity];
        const { reader } = feed;
        reader.position = 0;
        reader.end = reader.data.length;
        feed.next = index;
        table.length = loop(reader, view, first, stop);
        index += table.length - first;
        if (table.length < stop && !feed.grow()) break;
      }
      return index;
    });
    feed.messages = [];
    if (feed.reader.data.length <= KEPT_BYTES) this.#idle = feed;
  }
}

const readers = /* @__PURE__ */ new WeakMap<Plan, (columns: readonly string[] | undefined) => MessageReader>();
const wrapped = /* @__PURE__ */ new WeakMap<object, object>();

/**
 * Returns `wrapper`, a `decode` that only takes more input than `inner` does, such as text in other encodings.
 * `decodeMessages` then tries the generated code of `inner` first, where it would call any other wrapper for each message.
 */
export function widensDecode<Decode extends object>(wrapper: Decode, inner: object): Decode {
  wrapped.set(wrapper, inner);
  return wrapper;
}

/** Nothing if the codec's `decode` is not core's own. */
export function messageReaderOf({ schema, decode }: Decoding, columns?: readonly string[]): MessageReader | undefined {
  const plan = planBehind(wrapped.get(decode) ?? decode, schema);
  if (!plan) return undefined;
  if (!readers.has(plan)) {
    readers.set(
      plan,
      byColumns((chosen) => new MessageReader(plan, chosen)),
    );
  }
  return readers.get(plan)!(columns);
}
