// The pool's threads load this module. They decode with its codecs and run its functions.
import type { t, Table } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import type { SharedMap } from '@byteloom/sendable';
import { Flight, type Delay, type Total } from './schemas.js';

export const msgpackFlights = msgpack.codec(Flight);
export const protobufFlights = protobuf.codec(Flight, { framing: 'delimited' });
export const csharpFlights = csharp.codec(Flight, { layout: 'marshal' });

type Totals = SharedMap<typeof t.string, typeof Total>;

/** Adds a batch of flights to the totals of their airports. The loop over the rows sees only integers. */
export function tally(totals: Totals, batch: Table<typeof Delay>): void {
  const { codes, names } = batch.column('origin').toDictionary();
  const delays = batch.column('delay').values;
  const flights = new Uint32Array(names.length);
  const minutes = new Float64Array(names.length);
  for (let row = 0; row < codes.length; row++) {
    flights[codes[row]!]!++;
    minutes[codes[row]!]! += delays[row]!;
  }
  names.forEach((airport, code) => {
    const before = totals.get(airport) ?? { flights: 0, minutes: 0 };
    totals.set(airport, { flights: before.flights + flights[code]!, minutes: before.minutes + minutes[code]! });
  });
}

/** Each airport's mean delay, the worst first. */
export const rank = (totals: Totals) =>
  [...totals]
    .map(([airport, { flights, minutes }]) => ({ airport, flights, meanDelay: minutes / flights }))
    .sort((a, b) => b.meanDelay - a.meanDelay || a.airport.localeCompare(b.airport));
