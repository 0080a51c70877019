import type { CaseResult, Comparison, Run, Target } from './format.js';

export interface Entry extends CaseResult {
  likeForLike: boolean;
  /** This case's time over the subject's: above 1, the subject is faster. */
  ratio: number;
}

export interface Verdict {
  target: Target;
  /** The fastest case that the target names. There is none unless all of them were measured. */
  rival?: Entry;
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
  /** The fastest code without a library, like for like if there is any. */
  bestNative?: Entry;
}

const fastest = (entries: Entry[]): Entry | undefined => entries.toSorted((a, b) => a.ratio - b.ratio)[0];

function judge(target: Target, rivals: Entry[]): Verdict {
  const named = rivals.filter(({ id }) => target.against.includes(id));
  const rival = fastest(named);
  if (!rival || named.length < target.against.length) return { target };
  return { target, rival, holds: rival.ratio >= (target.bound === 'speed' ? target.factor : 1 / target.factor) };
}

/** The comparisons whose subject was measured. */
export function standingsOf({ cases, comparisons }: Pick<Run, 'cases' | 'comparisons'>): Standing[] {
  const byId = new Map(cases.map((result) => [result.id, result]));
  return comparisons.flatMap((comparison) => {
    const subject = byId.get(comparison.subject);
    if (!subject) return [];
    const rivals = comparison.rivals.flatMap(({ id, likeForLike }) => {
      const rival = byId.get(id);
      return rival ? [{ ...rival, likeForLike, ratio: rival.time.median / subject.time.median }] : [];
    });
    const best = (role: string) => {
      const all = rivals.filter((rival) => rival.role === role);
      return fastest(all.filter((rival) => rival.likeForLike)) ?? fastest(all);
    };
    return {
      comparison,
      subject: { ...subject, likeForLike: true, ratio: 1 },
      rivals,
      verdicts: comparison.targets.map((target) => judge(target, rivals)),
      bestPeer: best('peer'),
      bestNative: best('native'),
    };
  });
}

/** The peers that beat the subject at the same job. */
export const lossesOf = ({ rivals }: Standing): Entry[] =>
  rivals.filter(({ role, likeForLike, ratio }) => role === 'peer' && likeForLike && ratio < 1);

/** The first comparison of each suite, which stands for it. */
export const headlinesOf = (standings: Standing[]): Standing[] =>
  standings.filter(
    (standing) => standing === standings.find(({ comparison }) => comparison.suite === standing.comparison.suite),
  );
