const SCALES = [1, 10, 100];

/** Made-up results: Byteloom takes `time` ms at scale 1, the peer 20 ms and the loop 1 ms. */
export function sampleRun(date: string, time: number, peerLabel = 'a peer') {
  const contenders = [
    ['byteloom', 'Byteloom', time],
    ['peer', peerLabel, 20],
    ['native', 'a loop', 1],
  ] as const;
  const jobs = ['alpha', 'beta'].flatMap((suite) =>
    SCALES.map((scale) => ({ suite, scale, id: `${suite}/x${scale}` })),
  );
  return {
    version: 1,
    date,
    mode: 'full',
    commit: 'abc1234',
    runtime: 'Node 20',
    machine: { cpu: 'Test', cores: 2, memory: 1e9, platform: 'linux x64' },
    peers: { [peerLabel]: '1.0.0' },
    comparisons: jobs.map(({ suite, scale, id }) => ({
      id,
      suite,
      title: `Job ${id}`,
      subject: `${id}/byteloom`,
      rivals: [
        { id: `${id}/peer`, likeForLike: true },
        { id: `${id}/native`, likeForLike: false },
      ],
      targets: [{ against: [`${id}/peer`], bound: 'speed', factor: 8 }],
      growth: { series: suite, scale },
    })),
    cases: jobs.flatMap(({ id, scale }) =>
      contenders.map(([role, label, each]) => {
        const median = each * scale;
        const spread = { median, low: median * 0.98, high: median * 1.02, mean: median, samples: 9 };
        return {
          id: `${id}/${role}`,
          label,
          role,
          time: spread,
          firstCall: 50,
          items: scale,
          bytes: 1500,
          peakMemory: 2e6,
        };
      }),
    ),
    failures: [],
  };
}
