import type { CaseResult, Comparison, Role, Run } from '../src/index.js';

export const timed = (id: string, role: Role, median: number, spread = 0): CaseResult => ({
  id,
  label: id,
  role,
  items: 1000,
  firstCall: median * 2,
  time: { median, low: median * (1 - spread), high: median * (1 + spread), mean: median, samples: 9 },
});

/** One comparison of the first case with the others. */
export function runOf([subject, ...rivals]: CaseResult[], targets: Comparison['targets'] = []): Run {
  const comparison = {
    id: 'demo/flights-200k/to-table',
    suite: 'demo',
    title: 'Demo',
    subject: subject.id,
    rivals: rivals.map(({ id }) => ({ id, likeForLike: true })),
    targets,
  };
  return {
    version: 1,
    date: '2026-01-02T03:04:05.000Z',
    mode: 'full',
    commit: 'abc1234',
    runtime: 'Node 20',
    machine: { cpu: 'Test', cores: 2, memory: 1e9, platform: 'linux x64' },
    peers: { peer: '1.0.0' },
    comparisons: [comparison],
    cases: [subject, ...rivals],
    failures: [],
  };
}

/** The same in version 2, from the rounds of the subject and of its peers. */
export function racedRun(rounds: Record<string, (number | null)[]>, id = 'demo/flights-200k/to-table'): Run {
  const cases = Object.entries(rounds).map(([name, times], index) => {
    const taken = times.filter((time) => time !== null).sort((a, b) => a - b);
    return { ...timed(name, index ? 'peer' : 'byteloom', taken[taken.length >> 1]), comparison: id, rounds: times };
  });
  const run = runOf(cases);
  return { ...run, version: 2, comparisons: [{ ...run.comparisons[0], id }] };
}
