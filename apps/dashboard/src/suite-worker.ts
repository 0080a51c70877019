import type { Request } from '@byteloom/bench';
import { browserPlan, serve } from '@byteloom/bench/browser';

// The first message brings the data. Its answer is the plan, so that the page never loads the libraries itself.
onmessage = ({ data: { flights } }: MessageEvent<{ flights: unknown }>) => {
  const { comparisons, cases } = browserPlan(async () => flights);
  const answer = serve(cases);
  onmessage = async ({ data }: MessageEvent<Request>) => postMessage(await answer(data));
  postMessage({ comparisons, cases: cases.map(({ id, label, role }) => ({ id, label, role })) });
};
