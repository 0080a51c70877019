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
  gate: Vertex | undefined;
  /** Whether part of the range was written since. A new reader then follows that writer, and so all of these. */
  stale: boolean;
}

interface Space {
  writes: Intervals<Write>;
  reads: Intervals<Read>;
}

export type Depend = (to: Vertex, from: Vertex, needs: boolean) => void;

// Above this many, writers or readers go behind one vertex, so that N of one and M of the other make N + M edges.
const FAN = 4;
const SWEEP_SLACK = 1024;

/** Who reads and writes which bytes. Ranges come as triples of memory space, start and end. */
export class Accesses {
  private readonly spaces = new Map<number, Space>();
  private untilSweep = SWEEP_SLACK;

  constructor(
    private readonly depend: Depend,
    /** Keeps finished tasks too, so that a trace shows every dependency. */
    private readonly keepAll: boolean,
  ) {}

  /** Orders a task after earlier ones that conflict with it, and records it for later ones. */
  add(task: Vertex, reads: number[], writes: number[]): void {
    if (this.untilSweep <= 0) this.sweep();
    // The task meets the old writers before it replaces them, and joins the readers after it has waited for them.
    let joined: Read[] | undefined;
    for (let at = 0; at < reads.length; at += 3) {
      const [space, start, end] = [this.space(reads[at]!), reads[at + 1]!, reads[at + 2]!];
      const read = covers(writes, reads[at]!, start, end) ? undefined : this.readOf(space, start, end);
      this.followWriters(task, space, start, end, read);
      if (read) (joined ??= []).push(read);
    }
    for (let at = 0; at < writes.length; at += 3) {
      this.write(task, this.space(writes[at]!), writes[at + 1]!, writes[at + 2]!);
    }
    if (joined) for (const read of joined) read.readers.push(task);
    this.untilSweep -= (reads.length + writes.length) / 3;
  }

  /** The last writers and the readers of the ranges. */
  usersOf(ranges: number[]): { writers: Vertex[]; readers: Vertex[] } {
    const [writers, readers]: [Vertex[], Vertex[]] = [[], []];
    for (let at = 0; at < ranges.length; at += 3) {
      const [space, start, end] = [this.spaces.get(ranges[at]!), ranges[at + 1]!, ranges[at + 2]!];
      for (const { writer } of space?.writes.overlapping(start, end) ?? []) writers.push(writer);
      for (const read of space?.reads.overlapping(start, end) ?? []) read.readers.forEach((one) => readers.push(one));
    }
    return { writers, readers };
  }

  /** Forgets everything, when no task is left and none has tainted its output. */
  clear(): void {
    if (this.spaces.size > 0 && !this.keepAll) this.spaces.clear();
    this.untilSweep = SWEEP_SLACK;
  }

  /** Drops finished tasks. It runs when the entries have doubled, so its cost for each is constant. */
  sweep(): number {
    let kept = 0;
    for (const [id, { writes, reads }] of this.spaces) {
      writes.filter(({ writer }) => this.matters(writer) && ++kept > 0);
      reads.filter((read) => {
        read.readers = read.readers.filter((reader) => !reader.retired || this.keepAll);
        kept += read.readers.length;
        return read.readers.length > 0;
      });
      if (writes.empty && reads.empty) this.spaces.delete(id);
    }
    this.untilSweep = kept + SWEEP_SLACK;
    return kept;
  }

  private matters(writer: Vertex): boolean {
    return !writer.retired || writer.tainted || this.keepAll;
  }

  private space(id: number): Space {
    let space = this.spaces.get(id);
    if (!space) this.spaces.set(id, (space = { writes: new Intervals(), reads: new Intervals() }));
    return space;
  }

  private readOf({ reads }: Space, start: number, end: number): Read {
    let read = reads.find(start, end);
    if (!read) reads.add((read = { start, end, readers: [], gate: undefined, stale: false }));
    else if (read.stale) [read.readers, read.gate, read.stale] = [[], undefined, false];
    return read;
  }

  private followWriters(task: Vertex, { writes }: Space, start: number, end: number, read: Read | undefined): void {
    if (read?.gate && !read.gate.failure?.seen) return this.depend(task, read.gate, true);
    const found = writes.overlapping(start, end);
    const gate = read && found.length > FAN ? (read.gate = new Vertex()) : undefined;
    for (const { writer } of found) this.depend(gate ?? task, writer, !writer.failure?.seen);
    if (gate) this.depend(task, opened(gate), true);
  }

  private write(task: Vertex, { writes, reads }: Space, start: number, end: number): void {
    if (!reads.empty) {
      for (const read of reads.overlapping(start, end)) {
        if (read.start >= start && read.end <= end) reads.remove(read);
        else if (read.readers.length > FAN) read.readers = [this.join(read.readers)];
        for (const reader of read.readers) this.depend(task, reader, false);
        read.stale = true;
      }
    }
    for (const old of writes.overlapping(start, end)) {
      const { writer } = old;
      if (writer !== task) this.depend(task, writer, false);
      if (old.start === start && old.end === end) return void (old.writer = task);
      writes.remove(old);
      if (!this.matters(writer)) continue;
      if (old.start < start) writes.add({ start: old.start, end: start, writer });
      if (old.end > end) writes.add({ start: end, end: old.end, writer });
    }
    writes.add({ start, end, writer: task });
  }

  private join(readers: Vertex[]): Vertex {
    const join = new Vertex();
    for (const reader of readers) this.depend(join, reader, false);
    return opened(join);
  }
}

function opened(join: Vertex): Vertex {
  join.retired = --join.pending === 0;
  return join;
}

/** Whether one of the first few writes covers the range, which makes a record of reading it needless. */
function covers(writes: number[], space: number, start: number, end: number): boolean {
  for (let at = 0; at < writes.length && at < 3 * FAN; at += 3) {
    if (writes[at] === space && writes[at + 1]! <= start && writes[at + 2]! >= end) return true;
  }
  return false;
}
