import { t } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';

export const Flight = t.struct({ delay: t.i16, distance: t.u16, late: t.bool, time: t.f64 });

/** The header, the codec and every view must agree on this: a bool is one byte in memory and four marshalled. */
export const LAYOUT = { layout: 'memory' } as const;

/** Its `encodeTable` gives a C array of Flight. */
export const structs = csharp.codec(Flight, LAYOUT);
