import { ByteloomError, type Format, type MemoryOptions, type Registry, type Schema, type Table } from '@byteloom/core';
import { limitsOf } from '@byteloom/core/plugin';
import { existsSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { FileFormat, Options } from './built-in.js';
import { batchRowsFor, typesIn } from './cells.js';
import { columnTypes, textColumnsIn } from './column-types.js';
import type { FormatFlags } from './flags.js';
import { withNotes } from './format-notes.js';
import { formatFor } from './formats.js';
import { noteIdleOptions } from './idle-flags.js';
import { FINDING, guessSchema, inferSchema, type Guess } from './inference.js';
import { describesItself, reshapingFlag, type InputFlags, type Narrow } from './input-schema.js';
import { compressionNamed } from './io/compression.js';
import { Source } from './io/source.js';
import { about, inFile, note, refuse } from './messages.js';
import { around } from './nested-rows.js';
import type { Job, Results } from './parts/jobs.js';
import type { Done } from './parts/part-file.js';
import { Threads } from './parts/threads.js';
import { planReading } from './reading.js';
import { namedFormat } from './schema-origin.js';
import { sidecarOf } from './sidecar.js';
import type { Message } from './single.js';

export interface Context {
  readonly registry: Registry;
  readonly formatFlags: FormatFlags;
}

export interface Input {
  readonly format: Format;
  /** The schema of a row, or of the one message. */
  readonly schema: Schema;
  readonly message: Message | undefined;
  /** The rows. Those of a pipe can be read only once, unless they are kept. */
  batches(activity: string, memory?: MemoryOptions): AsyncGenerator<Table>;
  /** Lets the rows be read more than once. */
  keep(): Promise<void>;
  /**
   * A job's results for stretches of the rows, in order, from all threads. Where that cannot be done or meets a fault,
   * the last item is `undefined`, and the caller starts again with `batches`.
   */
  inParts<J extends Job>(activity: string, job: J): AsyncGenerator<Done<Results[J['kind']]> | undefined>;
}

export const inputName = (path: string): string => (path === '-' ? 'standard input' : path);

export function inputFormat(path: string, flags: InputFlags, { registry }: Context): Promise<FileFormat> {
  const look = async () => (await import('./io/sniff.js')).nameFromBytes(path);
  return about(inputName(path), () => formatFor(registry, path, namedFormat(path, flags), '--from', look));
}

/** The options of reading, with the command's defaults where they differ from the library's. */
function withDefaults({ options: known = {} }: Format, given: Options): Options {
  const defaults = { exactTime: true, dates: true, sparseMaps: true, inferTimes: 'dateOrder' in given };
  return { ...Object.fromEntries(Object.entries(defaults).filter(([name, on]) => on && name in known)), ...given };
}

/** Whether a fault may come of the data, as opposed to the system, and so of a wrong guess. */
const isOfData = (error: unknown): boolean =>
  error instanceof ByteloomError || (error instanceof Error && isOfData(error.cause));

/** An input that is open, and may be planned and read more than once. */
class Opened {
  constructor(
    private readonly path: string,
    private readonly source: Source,
    private readonly format: FileFormat,
    private readonly flags: InputFlags,
    private readonly options: Options,
    private readonly context: Context,
    private readonly threads: Threads,
  ) {}

  /** Nothing where the schema comes from elsewhere, or where the start of the data does not suggest one. */
  async guess(): Promise<Guess | undefined> {
    const { path, flags } = this;
    if (flags.schema || flags.type !== undefined || flags.single || existsSync(sidecarOf(path))) return undefined;
    return guessSchema(this.format, this.source, this.options);
  }

  /** Whether every row bears the guess out. Decoding shows that sooner than inference would. */
  async bearsOut({ schema, options }: Guess): Promise<boolean> {
    const codec = this.format.codec(schema, options);
    try {
      if (await this.threads.canRead({ codec, options }, FINDING)) return true;
      const batchRows = batchRowsFor(typesIn(schema).length);
      for await (const batch of codec.decodeStream(this.source.chunks(FINDING), { batchRows })) batch.release();
      return true;
    } catch (error) {
      if (isOfData(error)) return false;
      throw error;
    }
  }

  /** The input, to be read with the `known` schema in place of an inferred one, or with a guess that it checks. */
  async plan(known?: Schema, checking?: Options): Promise<Input> {
    const { path, source, format, flags, threads } = this;
    const { registry, formatFlags } = this.context;
    const retype = columnTypes(flags.column ?? [], flags.rows);
    let inferred: Schema | undefined;
    const infer = async (narrow?: Narrow) => {
      if (narrow) inferred = around(await inferSchema(format, source, this.options, narrow), flags.rows!);
      else inferred = known ?? (await inferSchema(format, source, this.options));
      return retype(inferred);
    };
    if (format.seeks) await source.file();
    const reading = await planReading(
      { path, source, format, flags, options: checking ?? this.options, infer },
      registry,
    );
    if (flags.column && !inferred) {
      throw refuse('--column overrides an inferred type, and this schema is given', 'Change the type in the schema.');
    }
    if (checking && !reading.direct) throw refuse('only a table of rows bears a guess out');
    const columns = Math.max(typesIn(reading.schema).length, inferred ? typesIn(inferred).length : 0);

    return {
      format,
      schema: reading.schema,
      message: reading.message,
      keep: async () => void (source.isWhole || reading.message || (await about(inputName(path), () => source.file()))),
      async *batches(activity, memory) {
        try {
          for await (const batch of reading.batches(source.chunks(activity), batchRowsFor(columns), memory)) {
            yield batch;
            // One chunk may hold many batches, and a signal's handler waits for the event loop.
            await setImmediate();
          }
        } catch (error) {
          throw inFile(inputName(path), error, (text) => formatFlags.reword(text) + reading.adviceFor(error));
        }
      },
      async *inParts(activity, job) {
        try {
          if (reading.direct && (yield* threads.inParts(reading.direct, job, activity))) return;
        } catch (error) {
          // A stream words the fault. With a guess, it would only meet it again.
          if (checking || !isOfData(error)) throw error;
        }
        yield undefined;
      },
    };
  }
}

/**
 * Opens an input for the length of `use`. If that is `repeatable`, it is first tried with a schema guessed from the
 * start of the data, and called again if a later row widens the schema.
 */
export async function withInput<T>(
  path: string,
  flags: InputFlags,
  context: Context,
  use: (input: Input) => Promise<T>,
  given?: Options,
): Promise<T> {
  const { formatFlags } = context;
  const step = <Result>(run: () => Result) => about(inputName(path), run, formatFlags.reword);
  const format = withNotes(
    await inputFormat(path, flags, context),
    formatFlags.reword,
    textColumnsIn(flags.column ?? []),
  );
  const chosen = given ?? formatFlags.resolve({ in: format }, note).in;
  const options = withDefaults(format, chosen);
  const mayBeRaw = !describesItself(format) && !compressionNamed(path);
  const source = await step(() => Source.open(path, { ...limitsOf(options), mayBeRaw }));
  const threads = new Threads(format, source, flags.threads);
  const opened = new Opened(path, source, format, flags, options, context, threads);
  async function finish(input: Input): Promise<T> {
    const result = await use(input);
    noteIdleOptions(flags, chosen, format, input.schema);
    return result;
  }

  try {
    // Workers take a while to start, so they do that while the schema is found.
    if (flags.repeatable) await threads.start();
    const guess = await step(() => opened.guess());
    let known: Schema | undefined;
    if (guess && flags.repeatable && !reshapingFlag(flags)) {
      try {
        return await finish(await step(() => opened.plan(guess.schema, guess.options)));
      } catch (error) {
        if (!isOfData(error)) throw error;
      }
    } else if (guess && (await step(() => opened.bearsOut(guess)))) known = guess.schema;
    return await finish(await step(() => opened.plan(known)));
  } finally {
    await threads.close();
    await source.close();
  }
}
