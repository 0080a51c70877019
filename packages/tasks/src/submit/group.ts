import { checkArray } from '../common/checks.js';
import { DEFAULT_LEVEL } from '../common/levels.js';
import { Failure } from '../graph/failure.js';
import { Handle } from '../graph/handle.js';
import { Job, type Driver } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { Request } from '../task/request.js';
import type { TaskHandle } from '../types.js';
import { jobsOf } from './wait.js';

const gatherer: Driver = {
  silent: true,
  start(group) {
    const members = group.args as Handle[];
    const failures = jobsOf(group.scope, members).flatMap(({ failure }) => failure ?? []);
    // A cancelled group leaves its members' own failures to be reported.
    const failure = failures.length > 0 && !group.failure ? Failure.combine(failures) : undefined;
    const values = members.map(Handle.resultOf);
    group.scope.scheduler.finish(group, values, failure);
  },
  withdraw: () => false,
  interrupt(group, timeout) {
    for (const member of jobsOf(group.scope, group.args as Handle[]))
      group.scope.scheduler.cancel(member, undefined, timeout);
    return true;
  },
};

/** A job that ends when all those that `members` returns have, and fails if that throws. */
export function createGroup(scope: Scope, id: number, name: string, members: () => readonly TaskHandle[]): Handle {
  const group = new Job(id, name, DEFAULT_LEVEL, scope, gatherer);
  const request = new Request<Job>(DEFAULT_LEVEL);
  try {
    const handles = [...checkArray('a group', members())];
    request.after = jobsOf(scope, handles);
    group.args = handles;
  } catch (error) {
    group.failure = new Failure(error, id);
  }
  scope.scheduler.add(group, request, false);
  return new Handle(group);
}
