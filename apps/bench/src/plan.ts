import type { CaseInfo, Comparison, Target } from './results/format.js';

/** A case that is ready to be called. */
export interface Trial<Result = unknown> {
  /** The work that is timed. It returns its result, or a promise of it. */
  run(): Result | Promise<Result>;
  /** Throws unless the result of the first call is right. */
  check(result: Result): void | Promise<void>;
  /** The milliseconds that a call measured for itself, where only a part of it counts. */
  timeOf?(result: Result): number;
  /** The peak memory in bytes, where the work is done by a process that the call starts. */
  peakOf?(result: Result): number;
  items: number;
  /** The encoded size, from the result of the first call. */
  bytes?(result: Result): number;
  /** Milliseconds spent on parsing and compiling a schema, which count towards the first call. */
  setupTime?: number;
  close?(): unknown;
}

export interface Case extends CaseInfo {
  /** It is timed in a process or a page that may not evaluate code. */
  noEval?: boolean;
  /** Fills the input cache, so that the measured process starts cold. */
  prepareInput?(): Promise<unknown>;
  /** A huge case takes a `reduced` size where only its result is checked. */
  open(reduced?: boolean): Promise<Trial>;
}

/** A comparison that holds its cases. */
export interface Group extends Omit<Comparison, 'subject' | 'rivals'> {
  subject: Case;
  rivals: { case: Case; likeForLike: boolean }[];
}

export interface Plan {
  comparisons: Comparison[];
  cases: Case[];
}

export const like = (rival: Case) => ({ case: rival, likeForLike: true });
export const unlike = (rival: Case) => ({ case: rival, likeForLike: false });
export const faster = (factor: number, ...against: string[]): Target => ({ bound: 'speed', factor, against });
export const within = (factor: number, ...against: string[]): Target => ({ bound: 'time', factor, against });
export const peakUnder = (mebibytes: number): Target => ({ bound: 'peak', factor: mebibytes, against: [] });
export const growsWithin = (factor: number): Target => ({ bound: 'growth', factor, against: [] });

/** Text that an id contains, with `*` for any text, `$` for the id's end and commas between alternatives. */
function matcher(pattern: string): RegExp {
  const escaped = pattern.split(',').map((part) => part.replace(/[\\^.+?()[\]{}|]/g, '\\$&').replaceAll('*', '.*'));
  // A match starts at a part of the id, so that "json" does not select every suite with a JSON case.
  return new RegExp(`(?:^|/)(?:${escaped.join('|')})`);
}

/** Whether a filter names comparisons, and not just cases. */
export const selectsComparisons = (groups: Group[], filter: string): boolean =>
  groups.some(({ id }) => matcher(filter).test(id));

/** Selects the comparisons that match, or the cases that match if no comparison does. */
export function planOf(groups: Group[], { filter = '', targets = false } = {}): Plan {
  const pattern = matcher(filter);
  const matching = groups.filter(({ id }) => pattern.test(id));
  const cases = new Map<string, Case>();
  const comparisons: Comparison[] = [];
  for (const group of matching.length > 0 ? matching : groups) {
    const judged = group.targets.flatMap(({ against }) => against);
    if (targets && group.targets.length === 0) continue;
    const members = [group.subject, ...group.rivals.map((rival) => rival.case)]
      .filter(({ id }, index) => !targets || index === 0 || judged.includes(id))
      .filter(({ id }) => matching.length > 0 || pattern.test(id));
    for (const member of members) cases.set(member.id, member);
    if (members[0] !== group.subject) continue;
    const rivals = group.rivals
      .filter((rival) => members.includes(rival.case))
      .map(({ case: { id }, likeForLike }) => ({ id, likeForLike }));
    comparisons.push({ ...group, subject: group.subject.id, rivals });
  }
  if (cases.size === 0) throw new Error(`Nothing matches "${filter}". The list command shows every id.`);
  return { comparisons, cases: [...cases.values()] };
}
