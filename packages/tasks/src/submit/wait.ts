import { DEFAULT_LEVEL } from '../common/levels.js';
import { Handle } from '../graph/handle.js';
import type { Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { foreignHandle, Request } from '../task/request.js';
import type { SubmitOptions } from '../types.js';

/** The jobs behind handles, without those that have succeeded and are gone. Throws for a handle of another scope. */
export function jobsOf(scope: Scope, handles: readonly unknown[]): Job[] {
  const jobs = [];
  for (const handle of handles) {
    if (!Handle.isIn(scope, handle)) throw foreignHandle();
    const job = Handle.jobOf(handle);
    if (job) jobs.push(job);
  }
  return jobs;
}

/** Waits for all of a scope's jobs, or for some. */
export async function waitIn(scope: Scope, items: SubmitOptions['in']): Promise<void> {
  if (items === undefined) return scope.waitForAll();
  const request = new Request(DEFAULT_LEVEL);
  request.parseInputs('what to wait for', items);
  return scope.waitFor(request.reads, jobsOf(scope, request.after));
}
