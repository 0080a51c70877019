import { expect, it } from 'vitest';
import { racePlan, rangedRatioText, standingsOf } from '../src/index.js';
import { faster } from '../src/plan.js';

const pace = { warmup: 0, turn: 1 };

/** Races made-up contenders. Each is a function from its count of turns so far to its time. */
async function raceOf(contenders, { rounds = 5, allowance = Infinity, once = undefined } = {}) {
  const [subject, ...peers] = Object.keys(contenders);
  const rivals = peers.map((id) => ({ id, likeForLike: true }));
  const comparison = { id: 'job', suite: 's', title: 'Job', subject, rivals, targets: [faster(2, ...peers)], once };
  const cases = [subject, ...peers].map((id) => ({ id, label: id, role: id === subject ? 'byteloom' : 'peer' }));
  const [turns, stopped] = [[], []];
  const start = async ({ id }) => ({
    async ask({ name }) {
      if (name !== 'turn') return { value: { firstCall: 7, items: 1 } };
      const value = contenders[id](turns.filter((other) => other === id).length);
      turns.push(id);
      return { value };
    },
    stop: () => stopped.push(id),
  });
  const options = { rounds, allowance, judged: pace, context: pace, start };
  const run = await racePlan({ comparisons: [comparison], cases }, options);
  return { run, standing: standingsOf(run)[0], turns, stopped };
}

it('times the contenders in turns', async () => {
  const { turns, stopped } = await raceOf({ a: () => 1, b: () => 2, c: () => 3 }, { rounds: 3 });
  expect([turns.join(''), stopped.join('')]).toEqual(['abcabcabc', 'abc']);
});

it("reports the median of the rounds' ratios, which is not the ratio of the medians or of the best", async () => {
  // The ratios are 2, 3, 4, 3 and 2.5. The medians give 40 / 10, and the best rounds 20 / 10.
  const { standing } = await raceOf({ ours: (n) => [10, 10, 10, 20, 20][n], peer: (n) => [20, 30, 40, 60, 50][n] });
  expect(standing.bestPeer).toMatchObject({ ratio: 3, range: [2, 4] });
  expect(rangedRatioText(standing.bestPeer)).toBe('3.0× faster (2.0–4.0)');
});

it('lets a slow rival sit out, but never the fastest peer', async () => {
  const { standing } = await raceOf({ ours: () => 90, fast: () => 100, slow: () => 400 }, { rounds: 3, allowance: 50 });
  expect(standing.rivals.map(({ rounds }) => rounds)).toEqual([
    [100, 100, 100],
    [400, null, null],
  ]);
});

it('calls a rival back when it turns out to be the fastest', async () => {
  const { standing } = await raceOf(
    { ours: () => 10, lucky: (n) => (n ? 900 : 100), steady: () => 200 },
    { allowance: 50 },
  );
  expect(standing.bestPeer).toMatchObject({ id: 'steady', rounds: [200, null, 200, 200, 200] });
});

it('goes on without a contender that dies, and gives no verdict on a target that names it', async () => {
  const dying = (n) => {
    if (n === 2) throw new Error('out of memory');
    return 5;
  };
  const { run, standing, stopped } = await raceOf({ ours: () => 10, dying, other: () => 30 });
  expect(run.failures).toEqual([{ id: 'dying', message: 'out of memory' }]);
  expect(standing.rivals).toMatchObject([{ id: 'other', time: { samples: 5 } }]);
  expect([standing.verdicts[0].holds, stopped.length]).toEqual([undefined, 3]);
});

it('gives no turns to a comparison that is called once', async () => {
  const { standing, turns } = await raceOf({ ours: () => 1, peer: () => 2 }, { once: true });
  expect([turns, standing.subject.rounds]).toEqual([[], [7]]);
});
