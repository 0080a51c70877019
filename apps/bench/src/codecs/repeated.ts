import { assertSame } from '../same.js';
import { inputOf } from './cases.js';
import { fromText } from './contenders/builtin-json.js';
import type { Row, Source } from './data.js';

export type RowFormat = 'msgpack' | 'protobuf' | 'csharp' | 'ndjson' | 'csv';

/** `head`, then `body` many times, in one allocation. */
export function repeat(head: Uint8Array, body: Uint8Array, times: number): Buffer {
  const bytes = Buffer.alloc(head.length + body.length * times);
  bytes.set(head);
  return bytes.fill(body, head.length);
}

/** How a MessagePack array starts, with a 32-bit length. */
export const arrayHead = (length: number): Uint8Array =>
  Uint8Array.of(0xdd, length >> 24, length >> 16, length >> 8, length);

/** The first `count` of the flights with text, `times` over. Repeating their bytes is far quicker than encoding them. */
export function repeatedFlights(source: Source, format: RowFormat, count: number, times: number) {
  const input = inputOf(source, format === 'ndjson' ? 'json' : format, 'flights-20k');
  const rows = async () => (await input.rows()).slice(0, count);

  async function headAndBody(): Promise<Uint8Array[]> {
    const [wire, some, none] = [await input.wire(), await rows(), new Uint8Array()];
    if (format === 'ndjson') return [none, fromText(some.map((row) => `${JSON.stringify(row)}\n`).join(''))];
    const bytes = wire.write(some);
    if (format === 'msgpack') return [arrayHead(count * times), bytes.subarray(3)];
    if (format !== 'csv') return [none, bytes];
    const header = bytes.indexOf(0x0a) + 1;
    return [bytes.subarray(0, header), Buffer.concat([bytes.subarray(header), fromText('\r\n')])];
  }
  const parts = () => source.cached(`${format}-${count}-flights-${times}-times`, headAndBody);

  return {
    items: count * times,
    rows,
    prepare: parts,
    async bytes() {
      const [head, body] = await parts();
      return repeat(head!, body!, times);
    },
    /** Throws unless `table` has those rows. */
    async check(table: { length: number; slice(start: number, end: number): { toRows(): Row[] } }) {
      const expected = await rows();
      assertSame(table.length, count * times);
      for (let at = 0; at < table.length; at += count) assertSame(table.slice(at, at + count).toRows(), expected);
    },
  };
}
