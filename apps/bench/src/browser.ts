import type { Source } from './codecs/data.js';
import { planOf, type Plan } from './plan.js';
import { codecGroups } from './suites/codecs.js';

export { measure } from './measure.js';
export { serve } from './turns/serve.js';

/** The short suite that a page can run. `flights` gives the first 20,000 rows of flights-200k.json. */
export function browserPlan(flights: () => Promise<unknown>): Plan {
  const source: Source = {
    json: flights,
    fixtures() {
      throw new Error('The map tiles are not available in a browser.');
    },
    // A copy, as some writers return a view that is not aligned.
    cached: async (_key, make) => (await make()).map((bytes) => new Uint8Array(bytes)),
  };
  const groups = codecGroups(source).map((group) => ({ ...group, growth: undefined }));
  return planOf(groups, { filter: 'flights-tenth' });
}
