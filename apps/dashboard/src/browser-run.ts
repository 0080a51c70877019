import { RESULTS_VERSION, type CaseResult, type Run } from '@byteloom/bench';

/** A fresh worker for each case, so that cases do not disturb each other's optimisation. */
function inWorker<T>(request: object): Promise<T> {
  const worker = new Worker(new URL('./suite-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<T>((resolve, reject) => {
    worker.onmessage = ({ data }) => ('error' in data ? reject(new Error(data.error)) : resolve(data.value));
    worker.onerror = ({ message }) => reject(new Error(message || 'the worker did not load'));
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}

export async function fetchJson<T>(file: string): Promise<T> {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`${file} could not be loaded (status ${response.status})`);
  return response.json();
}

export async function runInBrowser(onProgress: (text: string) => void): Promise<Run> {
  const [flights, { comparisons, cases }] = await Promise.all([
    fetchJson('flights.json'),
    inWorker<Pick<Run, 'comparisons' | 'cases'>>({}),
  ]);
  const run: Run = {
    version: RESULTS_VERSION,
    date: new Date().toISOString(),
    mode: 'browser',
    commit: 'unknown',
    runtime:
      /(Firefox|Chrome|Version)\/\d+/.exec(navigator.userAgent)?.[0].replace('Version', 'Safari').replace('/', ' ') ??
      'browser',
    machine: { cpu: 'This device', cores: navigator.hardwareConcurrency, memory: 0, platform: navigator.platform },
    peers: {},
    comparisons,
    cases: [],
    failures: [],
  };
  for (const [index, info] of cases.entries()) {
    onProgress(`Measuring ${index + 1} of ${cases.length}: ${info.id}`);
    await inWorker<Partial<CaseResult>>({ id: info.id, flights }).then(
      (measurement) => run.cases.push({ ...info, ...measurement }),
      ({ message }: Error) => run.failures.push({ id: info.id, message }),
    );
  }
  return run;
}
