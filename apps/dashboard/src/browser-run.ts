import { racePlan, RESULTS_VERSION, type Channel, type Reply, type Run } from '@byteloom/bench';

const PACE = { warmup: 200, turn: 80 };
const SCHEDULE = { rounds: 5, judged: PACE, context: PACE, allowance: 2000 };

type Plan = Parameters<typeof racePlan>[0];

/** A fresh worker for each case, so that cases do not disturb each other's optimisation. It answers with the plan. */
async function startWorker(flights: unknown): Promise<Channel & { plan: Plan }> {
  const worker = new Worker(new URL('./suite-worker.ts', import.meta.url), { type: 'module' });
  const stop = () => worker.terminate();
  const post = <T>(message: object) =>
    new Promise<T>((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => {
        stop();
        reject(new Error(message || 'the worker did not load'));
      };
      worker.postMessage(message);
    });
  return { plan: await post<Plan>({ flights }), ask: post<Reply>, stop };
}

export async function fetchJson<T>(file: string): Promise<T> {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`${file} could not be loaded (status ${response.status})`);
  return response.json();
}

export async function runInBrowser(onProgress: (text: string) => void): Promise<Run> {
  const flights = await fetchJson('flights.json');
  const { plan, stop } = await startWorker([]);
  stop();
  return {
    version: RESULTS_VERSION,
    date: new Date().toISOString(),
    mode: 'browser',
    commit: 'unknown',
    runtime:
      /(Firefox|Chrome|Version)\/\d+/.exec(navigator.userAgent)?.[0].replace('Version', 'Safari').replace('/', ' ') ??
      'browser',
    machine: { cpu: 'This device', cores: navigator.hardwareConcurrency, memory: 0, platform: navigator.platform },
    peers: {},
    ...(await racePlan(plan, { ...SCHEDULE, start: () => startWorker(flights), onStatus: onProgress })),
  };
}
