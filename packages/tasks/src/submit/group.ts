import { checkArray } from '../common/checks.js';
import { DEFAULT_LEVEL } from '../common/levels.js';
import { Failure } from '../graph/failure.js';
import { Job, type Driver } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { Request } from '../task/request.js';
import type { TaskHandle } from '../types.js';
import { ownRequest } from './wait.js';

const gatherer: Driver = {
  silent: true,
  start(group) {
    const members = group.args as Job[];
    const failures = members.flatMap(({ failure }) => failure ?? []);
    // A cancelled group leaves its members' own failures to be reported.
    const failure = failures.length > 0 && !group.failure ? Failure.combine(failures) : undefined;
    const values = members.map(({ value }) => value);
    group.scope.scheduler.finish(group, values, failure);
  },
  withdraw: () => false,
  interrupt(group, timeout) {
    for (const member of group.args as Job[]) group.scope.scheduler.cancel(member, undefined, timeout);
    return true;
  },
};

/** A job that ends when all those that `members` returns have, and fails if that throws. */
export function createGroup(scope: Scope, id: number, name: string, members: () => readonly TaskHandle[]): Job {
  const group = new Job(id, name, DEFAULT_LEVEL, scope, gatherer);
  const request = new Request<Job>(DEFAULT_LEVEL);
  try {
    request.after = [...checkArray('a group', members())] as Job[];
    group.args = ownRequest(scope, request).after;
  } catch (error) {
    group.failure = new Failure(error, id);
    request.after = [];
  }
  scope.scheduler.add(group, request, false);
  return group;
}
