import { Job } from '../graph/job.js';
import type { Vertex } from '../graph/vertex.js';
import type { Trace } from '../types.js';

const microseconds = (milliseconds: number) => Math.round(milliseconds * 1e6) / 1e3;
const ran = (vertex: Vertex): vertex is Job => vertex instanceof Job && vertex.endedAt !== undefined;

/** A slice for each job that ran, and an arrow to it from each job that it depended on. */
export function traceOf(jobs: readonly Job[]): Trace {
  const traceEvents: Trace['traceEvents'] = [];
  const finished = jobs.filter(ran).sort((a, b) => a.startedAt! - b.startedAt!);
  const tracks = assignTracks(finished, traceEvents);
  const place = (job: Job, time = job.startedAt!) => ({ pid: 1, tid: tracks.get(job), ts: microseconds(time) });
  let arrows = 0;
  for (const job of finished) {
    const { id, name, qos, state, waitTime, runTime } = job;
    const args = { id, qos, state, waitTime, parent: job.scope.parent?.id };
    traceEvents.push({ name, cat: 'task', ph: 'X', ...place(job), dur: microseconds(runTime!), args });
    for (const cause of causesOf(job).filter((one) => tracks.has(one))) {
      const arrow = { name: 'dependency', cat: 'dependency', id: ++arrows };
      // An arrow attaches to the slice around its time, so it leaves from just inside the end.
      const leaves = Math.min(cause.endedAt! - Math.min(cause.runTime! / 2, 0.001), job.startedAt!);
      traceEvents.push({ ...arrow, ph: 's', ...place(cause, leaves) }, { ...arrow, ph: 'f', bp: 'e', ...place(job) });
    }
  }
  return { traceEvents };
}

/** Slices on one track must not cross, so a thread with suspended tasks gets several. */
function assignTracks(jobs: Job[], events: Trace['traceEvents']): Map<Job, number> {
  const byThread = new Map<number, { tid: number; until: number }[]>();
  const tracks = new Map<Job, number>();
  for (const job of jobs) {
    if (!byThread.has(job.thread)) byThread.set(job.thread, []);
    const own = byThread.get(job.thread)!;
    let track = own.find(({ until }) => until <= job.startedAt!);
    if (!track) {
      track = { tid: events.length + 1, until: 0 };
      own.push(track);
      const name = (job.thread ? `worker ${job.thread}` : 'main') + (own.length > 1 ? ` (${own.length})` : '');
      events.push({ name: 'thread_name', ph: 'M', pid: 1, tid: track.tid, args: { name } });
    }
    track.until = job.endedAt!;
    tracks.set(job, track.tid);
  }
  return tracks;
}

/** The jobs behind a job's edges, looking through joins and groups. */
function causesOf(job: Job): Job[] {
  const found = new Set(job.causes);
  for (const vertex of found) if (!ran(vertex)) vertex.causes?.forEach((cause) => found.add(cause));
  return [...found].filter(ran);
}
