import { recover } from '../generate/support.js';
import { asLimit } from '../limits.js';
import type { EncodeOptions } from './format.js';
import type { ValueWire } from './modules.js';
import { checkCallOptions, type Plan } from './plan.js';
import { MAX_POOLED, pooledCopy } from './pooled.js';
import { WireWriter, type WireSettings } from './wire-io.js';

/** A writer up to this size is kept for the next call. A larger one is kept only until memory is needed. */
const KEPT_BYTES = 1 << 20;

let idle: WireWriter | undefined;
let idleLarge: WeakRef<WireWriter> | undefined;

export function takeWriter(settings: WireSettings): WireWriter {
  const writer = idle ?? idleLarge?.deref() ?? new WireWriter(settings);
  idle = idleLarge = undefined;
  return writer.reset(settings);
}

export function finish(writer: WireWriter, options?: EncodeOptions): Uint8Array<ArrayBuffer> {
  const bytes = options?.pooled === true && writer.position <= MAX_POOLED ? pooledCopy(writer) : writer.toBytes();
  if (writer.data.length <= KEPT_BYTES) idle = writer;
  else idleLarge = new WeakRef(writer);
  // A copy is never in shared memory.
  return bytes as Uint8Array<ArrayBuffer>;
}

export function valueWriter({ schema, wire, settings, generated, refinements }: Plan<ValueWire>) {
  const own = wire.valueEncoder();
  const encoder = refinements?.checkedEncoder(own, schema) ?? own;
  const fast = generated('writeValue', own, schema);

  return (value: unknown, options?: EncodeOptions): Uint8Array<ArrayBuffer> => {
    if (options !== undefined && options?.pooled === undefined) checkCallOptions(options);
    const writer = takeWriter(settings);
    if (fast) {
      try {
        writer.position = fast(writer, 0, 0, value);
        return finish(writer, options);
      } catch (error) {
        recover(error);
        writer.reset(settings);
      }
    }
    try {
      encoder.write(writer, value);
      return finish(writer, options);
    } catch (error) {
      throw asLimit(error);
    }
  };
}
