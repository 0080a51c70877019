import { MEBIBYTE, type CaseResult, type Comparison, type Rounds, type Run, type Target } from './format.js';
import { migrateCases } from './migrate.js';
import { quantile, ratiosOf, timeOf } from './rounds.js';

export interface Entry extends CaseResult {
  rounds: Rounds;
  likeForLike: boolean;
  /** The median of this case's time over the subject's in each round: above 1, the subject is faster. */
  ratio: number;
  /** The lowest and the highest of those ratios, if there were several. */
  range?: [low: number, high: number];
  /** Half the distance between their quartiles, as a share of the median. */
  spread: number;
}

export interface Verdict {
  target: Target;
  /** The fastest case that the target names. There is none unless all of them were measured. */
  rival?: Entry;
  /** What a bound on memory found, in the unit of its factor. */
  found?: number;
  holds?: boolean;
}

/** A comparison with its measurements. */
export interface Standing {
  comparison: Comparison;
  subject: Entry;
  rivals: Entry[];
  verdicts: Verdict[];
  /** The fastest peer, like for like if there is one. */
  bestPeer?: Entry;
  /** The fastest hand-written loop or built-in, like for like if there is any. It is never a memory copy. */
  bestNative?: Entry;
  /** The one to quote: the best peer at the same job, or else the rival of the first target, or else the closest. */
  mainRival?: Entry;
}

type Raced = CaseResult & { rounds: Rounds };

/** A copy of the bytes shows the floor. It does no job, so it is never the rival that is quoted. */
const isCopy = ({ id }: Entry) => id.endsWith('/copy/memory');

const fastest = (entries: Entry[]): Entry | undefined => entries.toSorted((a, b) => a.ratio - b.ratio)[0];
const spreadOf = ({ low, median, high }: CaseResult['time']) => (high - low) / 2 / median;

function entryOf(rival: Raced, subject: Raced, likeForLike: boolean): Entry {
  const ratios = ratiosOf(rival.rounds, subject.rounds);
  const entry = { ...rival, likeForLike, range: undefined, ratio: quantile(ratios, 0.5) };
  // A single ratio has no spread of its own, but the two times behind it may.
  if (ratios.length === 1) return { ...entry, spread: Math.hypot(spreadOf(rival.time), spreadOf(subject.time)) };
  return { ...entry, range: [quantile(ratios, 0), quantile(ratios, 1)], spread: spreadOf(timeOf(ratios)) };
}

function judgeTime(target: Target, rivals: Entry[]): Verdict {
  const named = rivals.filter(({ id }) => target.against.includes(id));
  const rival = fastest(named);
  if (!rival || named.length < target.against.length) return { target };
  return { target, rival, holds: rival.ratio >= (target.bound === 'speed' ? target.factor : 1 / target.factor) };
}

function judgeMemory(target: Target, subject: CaseResult): Verdict {
  const [used, unit] =
    target.bound === 'peak' ? [subject.peakProcessMemory, MEBIBYTE] : [subject.addedProcessMemory, subject.bytes];
  if (used === undefined || !unit) return { target };
  return { target, found: used / unit, holds: used / unit <= target.factor };
}

/** The comparisons whose subject was measured, in a run of any version. */
export function standingsOf(run: Pick<Run, 'cases' | 'comparisons'>): Standing[] {
  const cases = migrateCases(run);
  return run.comparisons.flatMap((comparison) => {
    const find = (id: string) => cases.find((result) => result.comparison === comparison.id && result.id === id);
    const subject = find(comparison.subject);
    if (!subject) return [];
    const rivals = comparison.rivals.flatMap(({ id, likeForLike }) => {
      const rival = find(id);
      return rival ? entryOf(rival, subject, likeForLike) : [];
    });
    const working = rivals.filter((rival) => !isCopy(rival));
    const best = (role: string) => {
      const all = working.filter((rival) => rival.role === role);
      return fastest(all.filter((rival) => rival.likeForLike)) ?? fastest(all);
    };
    const verdicts = comparison.targets.map((target) =>
      target.bound === 'speed' || target.bound === 'time' ? judgeTime(target, rivals) : judgeMemory(target, subject),
    );
    const [bestPeer, bestNative] = [best('peer'), best('native')];
    return {
      comparison,
      subject: { ...subject, likeForLike: true, ratio: 1, spread: 0 },
      rivals,
      verdicts,
      bestPeer,
      bestNative,
      mainRival: bestPeer?.likeForLike ? bestPeer : (verdicts[0]?.rival ?? bestPeer ?? bestNative ?? working[0]),
    };
  });
}

/** The peers that beat the subject at the same job. */
export const lossesOf = ({ rivals }: Standing): Entry[] =>
  rivals.filter(({ role, likeForLike, ratio }) => role === 'peer' && likeForLike && ratio < 1);

/** The peers that beat the plain path at the same job, the fastest first. Their ratios are to the plain path's time. */
export function plainLossesOf(standing: Standing): Entry[] {
  const plain = standing.rivals.find(({ id }) => id.endsWith('/plain'));
  if (!plain) return [];
  const rivals = standing.rivals.map((rival) => entryOf(rival, plain, rival.likeForLike));
  return lossesOf({ ...standing, rivals }).sort((a, b) => a.ratio - b.ratio);
}

/** The first comparison of each suite, which stands for it. */
export const headlinesOf = (standings: Standing[]): Standing[] =>
  standings.filter(
    (standing) => standing === standings.find(({ comparison }) => comparison.suite === standing.comparison.suite),
  );
