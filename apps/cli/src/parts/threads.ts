import type { Codec } from '@byteloom/core';
import { availableParallelism } from 'node:os';
import type { FileFormat, Options } from '../built-in.js';
import { typesIn } from '../cells.js';
import type { Source } from '../io/source.js';
import type { Job, Results } from './jobs.js';
import type { Done } from './part-file.js';
import type { Workers } from './workers.js';

/** A smaller file is read as a stream. */
const MIN_PARTED_BYTES = 2 ** 20;

/** A smaller file is done before a worker has started and warmed up, unless the user asks for threads. */
const MIN_SHARED_BYTES = 2 ** 23;

/** Each thread takes about 25 MB, and with more of them the one that writes is the limit. */
const MAX_THREADS = 4;

/** A part of wider rows has too few of them to repay setting up its columns. */
const MAX_COLUMNS = 256;

/** A codec whose stream gives an input's rows, and the options that made it. */
export interface Direct {
  readonly codec: Codec;
  readonly options: Options;
}

/** Decides whether an input is read in parts and by how many threads, and loads nothing for one that is not. */
export class Threads {
  #workers: Promise<Workers> | undefined;

  /** `count` includes the calling thread. */
  constructor(
    private readonly format: FileFormat,
    private readonly source: Source,
    private readonly count?: number,
  ) {}

  get #file() {
    const file = this.source.fileAtHand;
    return this.format.bareRows && file && file.size >= MIN_PARTED_BYTES ? file : undefined;
  }

  /** Starts the workers, if the input is worth any. */
  async start(): Promise<Workers | undefined> {
    const size = this.#file?.size;
    if (!size) return undefined;
    const count = this.count ?? (size < MIN_SHARED_BYTES ? 1 : Math.min(availableParallelism(), MAX_THREADS));
    if (count > 1) this.#workers ??= import('./workers.js').then(({ Workers }) => new Workers(count - 1));
    return this.#workers;
  }

  /** The job's results in order. It returns false if the input has to be read as a stream after all. */
  async *inParts<J extends Job>(
    direct: Direct,
    job: J,
    activity: string,
  ): AsyncGenerator<Done<Results[J['kind']]>, boolean> {
    const file = this.#file;
    if (!file || typesIn(direct.codec.schema).length > MAX_COLUMNS) return false;
    const [{ inParts }, workers] = await Promise.all([import('./in-parts.js'), this.start()]);
    const parts = inParts({ ...direct, file, format: this.format.name }, job, activity, workers);
    return yield* parts as AsyncGenerator<Done<Results[J['kind']]>, boolean>;
  }

  /** Whether all rows were read in parts. It throws at a fault. */
  async canRead(direct: Direct, activity: string): Promise<boolean> {
    const parts = this.inParts(direct, { kind: 'count' }, activity);
    for (;;) {
      const { done, value } = await parts.next();
      if (done) return value;
    }
  }

  async close(): Promise<void> {
    await (await this.#workers)?.close();
  }
}
