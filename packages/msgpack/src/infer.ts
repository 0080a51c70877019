import { t, type ByteInput, type Schema, type StreamInput } from '@byteloom/core';
import {
  checkOptionNames,
  createCodec,
  limitsOf,
  NANOSECONDS,
  SchemaInferrer,
  type Decoder,
  type WireReader,
} from '@byteloom/core/plugin';
import { AnyDecoder } from './decode/any.js';
import { takeNull } from './decode/scalars.js';
import { boolEncoder } from './encode/scalars.js';
import { dialectOf, OPTION_NAMES, type MsgpackOptions } from './options.js';
import { readingWire } from './wire.js';

/** Stands in for a value whose type would not show in JavaScript. Each is new, so that map keys stay apart. */
class Marker {
  constructor(
    readonly schema: Schema,
    private readonly float = 0,
  ) {}

  valueOf(): number {
    return this.float;
  }
}

const UNITS = ['ms', 'us', '100ns', 'ns'] as const;

/** Whether a unit holds a time exactly. A second is spared at each end of the range. */
function holds(unit: (typeof UNITS)[number], seconds: number, nanoseconds: number): boolean {
  const size = Number(NANOSECONDS[unit]);
  return nanoseconds % size === 0 && Math.abs(seconds) + 1 <= (unit === 'ms' ? 8.64e12 : (2 ** 63 / 1e9) * size);
}

class MarkingDecoder extends AnyDecoder {
  /** A type that stands for each set of units, one bit a unit. */
  readonly #times = Array.from({ length: 1 << UNITS.length }, (): Schema => t.timestamp());

  override read(reader: WireReader): unknown {
    // What a nullable field reads as null must not make its column untyped.
    return !this.dialect.handlers.has(0) && takeNull(reader) ? null : super.read(reader);
  }

  protected override float(view: DataView, at: number, tag: number): unknown {
    return new Marker(tag === 0xca ? t.f32 : t.f64, super.float(view, at, tag) as number);
  }

  protected override time(seconds: number | bigint, nanoseconds: number): unknown {
    const bitOf = (unit: (typeof UNITS)[number]) => Number(holds(unit, Number(seconds), nanoseconds));
    return new Marker(this.#times[UNITS.reduce((bits, unit, index) => bits | (bitOf(unit) << index), 0)]!);
  }

  protected override custom(): unknown {
    return new Marker(t.any);
  }

  /** Replaces the times among a field's types by the coarsest unit that holds them all. */
  widen(leaves: readonly Schema[]): readonly Schema[] {
    const others = leaves.filter(({ kind }) => kind !== 'timestamp');
    if (others.length === leaves.length) return leaves;
    const common = this.#times.reduce((bits, schema, set) => (leaves.includes(schema) ? bits & set : bits), -1);
    const unit = UNITS.find((_, index) => common & (1 << index));
    return [...others, !unit ? t.any : unit === 'ms' ? t.timestamp() : t.timestamp(unit)];
  }
}

/** A codec that shows each row to an inferrer and keeps nothing, so that rows are found as decoding finds them. */
function inspect(options: MsgpackOptions | undefined) {
  checkOptionNames(options, OPTION_NAMES);
  const dialect = dialectOf(options);
  const marking = new MarkingDecoder(dialect);
  const inferrer = new SchemaInferrer({
    maxDepth: limitsOf(options).maxDepth,
    classify: (value) => (value instanceof Marker ? value.schema : undefined),
    convertible: true,
    widen: (leaves) => marking.widen(leaves),
  });
  const decoder: Decoder = {
    read(reader) {
      inferrer.add(marking.read(reader));
      return {};
    },
  };
  const nothing = t.struct({});
  const encoder = () => boolEncoder; // Never called.
  const wire = { ...readingWire(() => decoder, dialect, options), valueEncoder: encoder, rowEncoder: encoder };
  return { codec: createCodec(nothing, wire, options), inferrer };
}

export function infer(input: ByteInput, options?: MsgpackOptions): Schema {
  const { codec, inferrer } = inspect(options);
  codec.decodeTable(input);
  return inferrer.schema();
}

export async function inferStream(chunks: StreamInput<ByteInput>, options?: MsgpackOptions): Promise<Schema> {
  const { codec, inferrer } = inspect(options);
  const batches = codec.decodeStream(chunks);
  while (!(await batches.next()).done);
  return inferrer.schema();
}
