import { checkChoice } from '../errors.js';
import { canCompile, compile } from '../generate/compile.js';
import { recover } from '../generate/support.js';
import { programOf, tableTasks, valueTasks } from '../generate/tasks.js';
import { limitsOf } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import type { Schema } from '../schema/types.js';
import { checkSchema } from '../schema/walk.js';
import type { Codec, CodecOptions, UnsharedBytes } from './format.js';
import { planOf, type Job, type Plan, type Supplier } from './plan.js';
import { tableCodec } from './table-codec.js';
import type { Wire } from './wire.js';

const OPTION_NAMES = ['generate', 'eager', 'maxDepth', 'maxValueBytes', 'maxDecompressedBytes'];

/** Compiles every function now. Only a choice of columns is left, which gets its own if the host still allows that. */
function compiledNow(plan: Plan): Plan {
  const ready = new Map<Job, unknown>();
  for (const { job, schema, coderOf } of [...valueTasks(plan.schema), ...tableTasks(plan.schema)]) {
    try {
      ready.set(job, plan.generated(job, coderOf(plan.wire), schema));
    } catch (error) {
      // What the format refuses is reported by the call that needs it.
      recover(error);
    }
  }
  const generated: Supplier = (job, coder, schema) =>
    job === 'readProjection' ? plan.generated(job, coder, schema) : (ready.get(job) as never);
  return { ...plan, generated, chooses: true };
}

/** A codec for rows, tables and streams, on both paths, from how a schema sits on the wire. */
export function createCodec<S extends Schema>(
  schema: S,
  wire: Wire,
  options: CodecOptions = {},
): Codec<S, UnsharedBytes> {
  checkOptionNames(options, OPTION_NAMES);
  const { maxDepth } = limitsOf(options);
  const generate = checkChoice('generate', options.generate ?? true, [true, false]);
  const eager = checkChoice('eager', options.eager ?? false, [true, false]);
  const plan = planOf(checkSchema(schema), wire, options, (job, coder, target) =>
    generate && canCompile() ? (compile(programOf(job, coder, target, { maxDepth })) as never) : undefined,
  );
  return tableCodec(generate && eager ? compiledNow(plan) : plan) as unknown as Codec<S, UnsharedBytes>;
}
