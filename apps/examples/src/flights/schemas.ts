import { t } from '@byteloom/core';

const Airport = t.hint(t.string, { csharp: { length: 4 } });

export const Flight = t.struct({
  departure: t.u32, // seconds since 1970
  delay: t.hint(t.i16, { protobuf: { type: 'sint32' } }), // minutes
  distance: t.u16, // miles
  origin: Airport,
  destination: Airport,
});

/** The columns that the job reads. */
export const Delay = t.struct({ delay: t.i16, origin: t.string });

/** What is known of one airport so far. */
export const Total = t.struct({ flights: t.u32, minutes: t.f64 });
