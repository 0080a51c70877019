import type { CodecOptions } from '../codec/format.js';
import type { ValueCodec, ValueWire } from '../codec/modules.js';
import { planOf, type Job, type Plan } from '../codec/plan.js';
import { valueCodec } from '../codec/value-codec.js';
import type { Schema } from '../schema/types.js';

/** Changes whenever code that was generated earlier may no longer be right. A test works it out. */
export const CODE_VERSION = '13d3ab97';

/** What a generated module says about one codec. Modules outlive releases, so this may only gain optional members. */
export interface GeneratedCodec {
  /** The `build` of the format's runtime entry. */
  readonly build: (create: never, schema: never, options: never, parts: never) => unknown;
  readonly options: object;
  readonly parts: object;
  /** Core's export of that name, if the schema has a date, a time or a union. */
  readonly refinements?: Plan['refinements'];
  /** The format's `CODE_VERSION` now. */
  readonly installed: string;
  /** Core's and the format's when the module was written. */
  readonly written: string;
  /** For each wire that `build` makes: what makes each function. It is called only if the versions match. */
  readonly code: readonly Readonly<Record<string, (schema: never, wire: never, coder: never) => unknown>>[];
}

let warned = false;

function warnOnce(): undefined {
  if (warned) return;
  warned = true;
  console.warn(
    'Byteloom: a generated module is from another release, so it runs on the slower plain path. Run byteloom generate again.',
  );
}

/** Runs the format's `build`, with `finish` to make each of its codecs from a plan that has the module's functions. */
export function assemble<Wire extends ValueWire>(
  root: Schema,
  { build, options, parts, refinements, installed, written, code }: GeneratedCodec,
  finish: (plan: Plan<Wire>) => object,
): unknown {
  const current = written === `${CODE_VERSION} ${installed}`;
  let wires = 0;
  function create(schema: Schema, wire: Wire, given?: CodecOptions): object {
    const makers = code[wires++];
    const generated = (job: Job, coder: object) =>
      (current ? makers?.[job]?.(schema as never, wire as never, coder as never) : warnOnce()) as never;
    return finish({ ...planOf(schema, wire, given, generated), chooses: true, refinements });
  }
  return build(create as never, root as never, options as never, parts as never);
}

/** The codec of a generated module, with `encode` and `decode`. */
export const load = <S extends Schema>(schema: S, generated: GeneratedCodec): ValueCodec<S> =>
  assemble(schema, generated, valueCodec) as ValueCodec<S>;
