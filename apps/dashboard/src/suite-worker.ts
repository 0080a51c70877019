import { browserPlan, measure } from '@byteloom/bench/browser';

const BUDGET = { warmup: 200, time: 400, samples: 5 };

// Without an id the page asks for the plan, so that it never loads the libraries itself.
onmessage = async ({ data: { id, flights } }: MessageEvent<{ id?: string; flights?: unknown }>) => {
  const { comparisons, cases } = browserPlan(async () => flights);
  const subject = cases.find((candidate) => candidate.id === id);
  try {
    const plan = { comparisons, cases: cases.map(({ id, label, role }) => ({ id, label, role })) };
    postMessage({ value: subject ? await measure(subject, BUDGET) : plan });
  } catch (error) {
    postMessage({ error: (error as Error).message });
  }
};
