import { Intervals, type Interval } from './intervals.js';
import { Vertex } from './vertex.js';

/** The last task to write a range. Writes never overlap. */
interface Write extends Interval {
  writer: Vertex;
}

/** The tasks that read exactly this range. */
interface Read extends Interval {
  readers: Vertex[];
  /** Stands for the range's writers when they are many. */
  writersJoin: Vertex | undefined;
  /** Whether part of the range was written since. A new reader then follows that writer, and so all of these. */
  stale: boolean;
}

interface Space {
  writes: Intervals<Write>;
  reads: Intervals<Read>;
}

export type Depend = (to: Vertex, from: Vertex, needs: boolean) => void;

// Above this many, writers or readers go behind one vertex, so that N of one and M of the other make N + M edges.
const MAX_FAN = 4;
const SWEEP_SLACK = 1024;

/** Who reads and writes which bytes. Ranges come as triples of memory space, start and end. */
export class Accesses {
  readonly #spaces = new Map<number, Space>();
  #untilSweep = SWEEP_SLACK;
  readonly #depend: Depend;
  /** Keeps finished tasks too, so that a trace shows every dependency. */
  readonly #keepAll: boolean;

  constructor(depend: Depend, keepAll: boolean) {
    this.#depend = depend;
    this.#keepAll = keepAll;
  }

  /** Orders a task after earlier ones that conflict with it, and records it for later ones. */
  add(task: Vertex, reads: number[], writes: number[]): void {
    if (this.#untilSweep <= 0) this.sweep();
    // The task meets the old writers before it replaces them, and joins the readers after it has waited for them.
    let joined: Read[] | undefined;
    for (let at = 0; at < reads.length; at += 3) {
      const space = this.#space(reads[at]!);
      const start = reads[at + 1]!;
      const end = reads[at + 2]!;
      const read = covers(writes, reads[at]!, start, end) ? undefined : this.#readOf(space, start, end);
      this.#followWriters(task, space, start, end, read);
      if (read) (joined ??= []).push(read);
    }
    for (let at = 0; at < writes.length; at += 3) {
      this.#write(task, this.#space(writes[at]!), writes[at + 1]!, writes[at + 2]!);
    }
    if (joined) for (const read of joined) read.readers.push(task);
    this.#untilSweep -= (reads.length + writes.length) / 3;
  }

  /** The last writers and the readers of the ranges. */
  usersOf(ranges: number[]): { writers: Vertex[]; readers: Vertex[] } {
    const writers: Vertex[] = [];
    const readers: Vertex[] = [];
    for (let at = 0; at < ranges.length; at += 3) {
      const space = this.#spaces.get(ranges[at]!);
      const start = ranges[at + 1]!;
      const end = ranges[at + 2]!;
      for (const { writer } of space?.writes.overlapping(start, end) ?? []) writers.push(writer);
      for (const read of space?.reads.overlapping(start, end) ?? []) read.readers.forEach((one) => readers.push(one));
    }
    return { writers, readers };
  }

  /** Forgets everything, when no task is left and none has tainted its output. */
  clear(): void {
    if (this.#spaces.size > 0 && !this.#keepAll) this.#spaces.clear();
    this.#untilSweep = SWEEP_SLACK;
  }

  /** Drops finished tasks. It runs when the entries have doubled, so its cost for each is constant. */
  sweep(): number {
    let kept = 0;
    for (const [id, { writes, reads }] of this.#spaces) {
      writes.filter(({ writer }) => {
        if (!this.#matters(writer)) return false;
        kept++;
        return true;
      });
      reads.filter((read) => {
        read.readers = read.readers.filter((reader) => !reader.retired || this.#keepAll);
        kept += read.readers.length;
        return read.readers.length > 0;
      });
      if (writes.empty && reads.empty) this.#spaces.delete(id);
    }
    this.#untilSweep = kept + SWEEP_SLACK;
    return kept;
  }

  #matters(writer: Vertex): boolean {
    return !writer.retired || writer.tainted || this.#keepAll;
  }

  #space(id: number): Space {
    let space = this.#spaces.get(id);
    if (!space) {
      space = { writes: new Intervals(), reads: new Intervals() };
      this.#spaces.set(id, space);
    }
    return space;
  }

  #readOf({ reads }: Space, start: number, end: number): Read {
    let read = reads.find(start, end);
    if (!read) {
      read = { start, end, readers: [], writersJoin: undefined, stale: false };
      reads.add(read);
    } else if (read.stale) {
      read.readers = [];
      read.writersJoin = undefined;
      read.stale = false;
    }
    return read;
  }

  #followWriters(task: Vertex, { writes }: Space, start: number, end: number, read: Read | undefined): void {
    if (read?.writersJoin && !read.writersJoin.failure?.seen) return this.#depend(task, read.writersJoin, true);
    const found = writes.overlapping(start, end);
    const join = read && found.length > MAX_FAN ? new Vertex() : undefined;
    for (const { writer } of found) this.#depend(join ?? task, writer, !writer.failure?.seen);
    if (!join) return;
    read!.writersJoin = sealed(join);
    this.#depend(task, join, true);
  }

  #write(task: Vertex, { writes, reads }: Space, start: number, end: number): void {
    if (!reads.empty) {
      for (const read of reads.overlapping(start, end)) {
        if (read.start >= start && read.end <= end) reads.remove(read);
        else if (read.readers.length > MAX_FAN) read.readers = [this.#join(read.readers)];
        for (const reader of read.readers) this.#depend(task, reader, false);
        read.stale = true;
      }
    }
    for (const old of writes.overlapping(start, end)) {
      const { writer } = old;
      if (writer !== task) this.#depend(task, writer, false);
      if (old.start === start && old.end === end) {
        old.writer = task;
        return;
      }
      writes.remove(old);
      if (!this.#matters(writer)) continue;
      if (old.start < start) writes.add({ start: old.start, end: start, writer });
      if (old.end > end) writes.add({ start: end, end: old.end, writer });
    }
    writes.add({ start, end, writer: task });
  }

  #join(readers: Vertex[]): Vertex {
    const join = new Vertex();
    for (const reader of readers) this.#depend(join, reader, false);
    return sealed(join);
  }
}

/** Says that all the edges into a join are in place. */
function sealed(join: Vertex): Vertex {
  join.retired = --join.pending === 0;
  return join;
}

/** Whether one of the first few writes covers the range, which makes a record of reading it needless. */
function covers(writes: number[], space: number, start: number, end: number): boolean {
  for (let at = 0; at < writes.length && at < 3 * MAX_FAN; at += 3) {
    if (writes[at] === space && writes[at + 1]! <= start && writes[at + 2]! >= end) return true;
  }
  return false;
}
