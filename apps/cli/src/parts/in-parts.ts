// One pass over a file on several threads. Each takes a part all the way from bytes to the job's result. The calling
// thread accepts the parts in order, reads whatever lies between them, and takes parts itself while it would wait.
import { schemaToJSON, type Codec } from '@byteloom/core';
import { setImmediate } from 'node:timers/promises';
import type { Options } from '../built-in.js';
import { showProgress } from '../io/progress.js';
import { workFor, type Job } from './jobs.js';
import { PART_BYTES, PartFile, type Done, type OpenFile, type Part } from './part-file.js';
import type { Workers } from './workers.js';

/** Parts that each worker has in hand, so that it is not idle while this thread is in a part of its own. */
const BACKLOG = 3;

/** Parts for each thread that may be under way or wait for their turn. It bounds the memory. */
const WINDOW = 5;

/** An unfinished row is read again with each part, so one this long is left to a stream. */
const MAX_GAP = 8 * PART_BYTES;

/** A file, and the codec that reads it with what a worker needs to make the same one. */
export interface Subject {
  readonly file: OpenFile;
  readonly format: string;
  readonly codec: Codec;
  readonly options: Options;
}

interface Slot {
  /** Set until a worker has answered. */
  pending?: Promise<void> | undefined;
  part?: Part | undefined;
}

/** Every part in order, whichever thread read it. */
async function* partsOf(own: PartFile, workers: number, ready?: ReturnType<Workers['begin']>) {
  const slots: Slot[] = [];
  let submit: Awaited<typeof ready>;
  let [next, submitted] = [0, 0];
  const hasRoom = () => next < own.partCount && slots.length < WINDOW * (workers + 1);
  // Without workers this thread reads every part, and any part that one fails on is a gap like any other.
  const doWithout = () => void (submit = undefined);
  ready?.then((read) => (submit = read), doWithout);

  while (next < own.partCount || slots.length > 0) {
    while (submit && hasRoom() && submitted < Math.min(BACKLOG * workers, own.partCount - next)) {
      const slot: Slot = {};
      submitted++;
      slot.pending = submit(next++)
        .catch(doWithout)
        .then((part) => {
          submitted--;
          Object.assign(slot, { part, pending: undefined });
        });
      slots.push(slot);
    }
    if (slots.length > 0 && !slots[0]!.pending) yield slots.shift()!.part;
    else if (!hasRoom()) await slots[0]!.pending;
    else {
      slots.push({ part: own.guess(next++) });
      await setImmediate();
    }
  }
}

/**
 * The job's results, in the order of the rows. It returns false if the file has to be read as a stream after all.
 * What it throws is not worded for the user, as a part knows neither its first row nor its first line.
 */
export async function* inParts(
  { file, format, codec, options }: Subject,
  job: Job,
  activity: string,
  workers?: Workers,
): AsyncGenerator<Done, boolean> {
  const own = PartFile.open(file, codec, await workFor(job, codec.schema));
  if (!own) return false;
  const pass = { file: { fd: file.fd, size: file.size }, format, schema: schemaToJSON(codec.schema), options, job };
  let place = { ...own.first };
  let index = 0;
  try {
    for await (const part of partsOf(own, workers?.count ?? 0, workers?.begin(pass))) {
      const base = own.baseOf(index++);
      if (base - place.offset > MAX_GAP || own.isSparse) return false;
      // One byte more shows whether a carriage return is a whole line break.
      if ((part?.start ?? base) > place.offset) yield* own.readExactly(place, part ? part.start + 1 : base, false);
      const { offset, rows, owed, state } = place;
      if (part?.start === offset && state === undefined && part.rows <= (owed ?? Infinity)) {
        place = { offset: part.end, rows: rows + part.rows, owed: owed && owed - part.rows };
        yield part;
      }
      showProgress(activity, place.offset, file.size);
    }
    yield* own.readExactly(place, file.size, true);
  } catch (error) {
    if (own.isSparse) return false;
    throw error;
  }
  return true;
}
