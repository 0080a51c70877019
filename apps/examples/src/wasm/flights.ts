import { t } from '@byteloom/core';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

export const Flight = t.struct({ delay: t.i16, distance: t.u16, time: t.f64 });

/** 200,000 flights from the vega-datasets package, as JSON. */
export const readFlights = (): Promise<Buffer> =>
  readFile(resolve(createRequire(import.meta.url).resolve('vega-datasets'), '../../data/flights-200k.json'));
