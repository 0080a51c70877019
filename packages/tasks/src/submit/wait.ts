import { DEFAULT_LEVEL } from '../common/levels.js';
import { Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { foreignHandle, Request } from '../task/request.js';
import type { SubmitOptions } from '../types.js';

/** The request, once all the handles in it are known to be jobs of this scope. */
export function ownRequest(scope: Scope, request: Request): Request<Job> {
  for (const job of request.after) if (!(job instanceof Job) || job.scope !== scope) throw foreignHandle();
  return request as Request<Job>;
}

/** Waits for all of a scope's jobs, or for some. */
export async function waitIn(scope: Scope, items: SubmitOptions['in']): Promise<void> {
  if (items === undefined) return scope.waitForAll();
  const request = new Request(DEFAULT_LEVEL);
  request.parseInputs('what to wait for', items);
  return scope.waitFor(request.reads, ownRequest(scope, request).after);
}
