// The task module of the suites on threads and memory. The peer pools' workers load kernels.ts, which needs no codec.
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { t } from '@byteloom/core';
import type { TaskContext } from '@byteloom/tasks';
import { DATA, Flight } from './codecs/data.js';

export { increment } from './kernels.js';

const { schema, struct } = DATA['flights-20k'];
const sized = (length: number) => t.hint(t.string, { csharp: { length } });

/** The flights with text, with the hints that the inputs' .proto and struct layout call for. */
const Hinted = t.struct({
  date: sized(struct.text.date),
  delay: t.hint(t.i16, { protobuf: { type: 'sint32' } }),
  distance: t.u16,
  origin: sized(struct.text.origin),
  destination: sized(struct.text.destination),
});

export const msgpackFlights = msgpack.codec(schema);
export const protobufFlights = protobuf.codec(Hinted);
export const csharpFlights = csharp.codec(Hinted, { layout: 'marshal' });
export const ndjsonFlights = ndjson.codec(schema);
export const csvFlights = csv.codec(schema);
export const numberStructs = csharp.codec(Flight, { layout: 'marshal' });

/** New shared memory that is filled with `value`, so that every page of it is in use. */
export const block = (bytes: number, value: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(bytes)).fill(value);

/** Sends `count` blocks as progress, with the pause of a task that has work to do. */
export async function sendBlocks(this: TaskContext, bytes: number, count: number): Promise<void> {
  for (let value = 0; value < count; value++) {
    this.send(block(bytes, value));
    await this.sleep(1);
  }
}
