import { openTimer, type Probe, type Timer } from '../measure.js';
import type { Case } from '../plan.js';
import { timeOf } from '../results/rounds.js';
import type { Reply, Request, Requests } from './protocol.js';

/** The contender's end of a channel: a function that answers each request, for one of `cases`. */
export function serve(cases: Case[], probe?: Probe): (request: Request) => Promise<Reply> {
  let timer: Timer;
  const requests: Requests = {
    async open(id) {
      const subject = cases.find((candidate) => candidate.id === id);
      if (!subject) throw new Error('there is no such case');
      timer = await openTimer(subject, probe);
      return timer.first;
    },
    warmUp: (time) => timer.warmUp(time),
    // The mean, as a median of short samples would leave out those that collect garbage.
    turn: async (time) => timeOf(await timer.sample(time, 1)).mean,
  };
  return ({ name, argument }) =>
    requests[name](argument as never).then(
      (value) => ({ value }),
      (error: Error) => ({ error: error.message }),
    );
}
