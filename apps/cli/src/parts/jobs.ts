import type { Schema, Table } from '@byteloom/core';
import { builtIn, type Options } from '../built-in.js';
import type { Summary } from '../stats/summary.js';

/** What is done with each part of an input. It is plain data, so that every thread can prepare for it. */
export type Job = { kind: 'count' } | { kind: 'stats' } | { kind: 'encode'; format: string; options: Options };

/** What each kind of job makes of a part's rows. */
export interface Results {
  count: undefined;
  stats: Summary[];
  encode: Uint8Array;
}

export type Work = (table: Table) => Results[Job['kind']];

export async function workFor(job: Job, schema: Schema): Promise<Work> {
  if (job.kind === 'count') return () => undefined;
  if (job.kind === 'stats') return (await import('../stats/leaves.js')).summarizer(schema);
  return (await builtIn(job.format).load()).codec(schema, job.options).encodeTable;
}
