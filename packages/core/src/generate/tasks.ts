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
  const readers: Job[] = type.kind === 'struct' && !type.union ? ['readRows', 'readChosen'] : ['readRows'];
  const writers: Job[] = ['writeRows', 'writeColumns'];
  return [
    ...readers.map((job) => ({ job, schema, coderOf: (wire: Wire) => wire.rowDecoder(undefined) })),
    ...writers.map((job) => ({ job, schema, coderOf: (wire: Wire) => wire.rowEncoder() })),
  ];
}

/** The source of one of a codec's functions. A coder without `emit`, or too large a schema, gives nothing. */
export function programOf(job: Job, coder: Decoder | Encoder, schema: Schema, style: Style): Program | undefined {
  if (!coder.emit) return undefined;
  if (job === 'writeValue' || job === 'writeRows' || job === 'writeColumns') {
    const [code, encoder] = [new EncodeGenerator(style), coder as Encoder];
    if (job === 'writeValue') return code.program(() => code.declare(encoder, schema, false, false));
    return code.program(() => code.declareRows(encoder, schema, job === 'writeColumns'));
  }
  const [code, decoder] = [new DecodeGenerator(style), coder as Decoder];
  if (job === 'readValue') return code.program(() => code.declare(decoder, schema, 'row', false));
  return code.program(() => code.declareRows(decoder, schema, job === 'readChosen' ? 'chosen' : 'column'));
}
