import { fedDecoder } from '../codec/message-feed.js';
import type { Job } from '../codec/plan.js';
import type { Decoder, Encoder, Wire } from '../codec/wire.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { rootSchema } from '../table/layout.js';
import type { Program, Style } from './code.js';
import { DecodeGenerator } from './decode.js';
import { EncodeGenerator } from './encode.js';

/** A function that can be generated before the codec is used. */
export interface Task {
  readonly job: Job;
  readonly schema: Schema;
  coderOf(wire: Wire): Decoder | Encoder;
}

export const valueTasks = (schema: Schema): Task[] => [
  { job: 'readValue', schema, coderOf: (wire) => wire.valueDecoder() },
  { job: 'writeValue', schema, coderOf: (wire) => wire.valueEncoder() },
];

export function tableTasks(row: Schema): Task[] {
  const schema = rootSchema(row);
  const { type } = unwrap(row);
  const hasColumns = type.kind === 'struct' && !type.union;
  const readers: Job[] = hasColumns ? ['readRows', 'readChosen'] : ['readRows'];
  const writers: Job[] = ['writeRows', 'writeColumns'];
  return [
    ...readers.map((job) => ({ job, schema, coderOf: (wire: Wire) => wire.rowDecoder(undefined) })),
    ...writers.map((job) => ({ job, schema, coderOf: (wire: Wire) => wire.rowEncoder() })),
    // To keep modules small, the one loop for any choice of columns also serves for all of them.
    { job: hasColumns ? 'readChosenMessages' : 'readMessages', schema, coderOf: fedDecoder },
    { job: 'writeMessages', schema, coderOf: (wire) => wire.valueEncoder() },
  ];
}

/** The source of one of a codec's functions. A coder without `emit`, or too large a schema, gives nothing. */
export function programOf(job: Job, coder: Decoder | Encoder, schema: Schema, style: Style): Program | undefined {
  if (!coder.emit) return undefined;
  if (job.startsWith('write')) {
    const [code, encoder] = [new EncodeGenerator(style), coder as Encoder];
    if (job === 'writeValue') return code.program(() => code.declare(encoder, schema, false, false));
    return code.program(() => code.declareRows(encoder, schema, job !== 'writeRows'));
  }
  const [code, decoder] = [new DecodeGenerator(style), coder as Decoder];
  if (job === 'readValue') return code.program(() => code.declare(decoder, schema, 'row', false));
  return code.program(() => code.declareRows(decoder, schema, job.startsWith('readChosen') ? 'chosen' : 'column'));
}
