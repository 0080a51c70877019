/** A protocol is not told when a connection drops, so beyond this many open ids the oldest are taken for lost. */
export const MAX_OPEN = 65_536;

/** How many ended ids are remembered for a stateful reconnect. */
const RECENT = 1024;

/** What is known about the calls or streams of one kind that have not ended, by their ids. */
export class Pending<Value> {
  readonly #open = new Map<string, Value>();
  readonly #endedIds: string[] = [];
  readonly #endedValues: Value[] = [];
  #next = 0;
  /** Whether an id was dropped before it ended. From then on, an unknown id may have had a schema. */
  hasDropped = false;

  get(id: string): Value | undefined {
    return this.#open.get(id);
  }

  open(id: string, value: Value): void {
    if (this.#open.size >= MAX_OPEN) this.drop(MAX_OPEN / 16);
    this.#open.set(id, value);
  }

  end(id: string): Value | undefined {
    const value = this.#open.get(id);
    if (value === undefined) return undefined;
    this.#open.delete(id);
    this.#endedIds[this.#next] = id;
    this.#endedValues[this.#next] = value;
    this.#next = (this.#next + 1) % RECENT;
    return value;
  }

  /** The value of an id that ended lately. */
  ended(id: string): Value | undefined {
    const latest = this.#next > 0 ? this.#endedIds.lastIndexOf(id, this.#next - 1) : -1;
    return this.#endedValues[latest < 0 ? this.#endedIds.lastIndexOf(id) : latest];
  }

  /** Whether `ended` may have forgotten an id. */
  get hasEndedMany(): boolean {
    return this.#endedIds.length === RECENT;
  }

  /** Drops the oldest ids. */
  drop(count = Infinity): void {
    for (const id of this.#open.keys()) {
      if (count-- === 0) return;
      this.#open.delete(id);
      this.hasDropped = true;
    }
  }
}
