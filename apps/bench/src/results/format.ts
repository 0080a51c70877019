/** The version that runs are saved in. Version 1 is still read. */
export const RESULTS_VERSION = 2;

/**
 * `variant` is Byteloom with other settings or input. `native` is the stored word for a baseline that uses no library:
 * a hand-written loop, a built-in or a memory copy. Show its label, which says which.
 */
export const ROLES = ['byteloom', 'variant', 'peer', 'native'] as const;
export type Role = (typeof ROLES)[number];

/** Milliseconds a call. `low` and `high` are the quartiles of the rounds, or in version 1 of the samples. */
export interface Time {
  median: number;
  low: number;
  high: number;
  mean: number;
  samples: number;
}

export interface Measurement {
  time: Time;
  /** Milliseconds for setting up and making the first call in a fresh process. */
  firstCall: number;
  /** The records, tasks or operations that one call handles. */
  items: number;
  /** The encoded size of what one call reads or writes. Under a `growth` target, the size of what it builds. */
  bytes?: number;
  /** The most bytes that the first call added to its thread's heap and buffers. */
  peakMemory?: number;
  /** The most bytes that the process held up to the end of the first call, or in version 1 up to its own end. */
  peakProcessMemory?: number;
  /** How far that peak is above what the process held before the call. */
  addedProcessMemory?: number;
}

export interface CaseInfo {
  id: string;
  label: string;
  role: Role;
}

/** Milliseconds a call in each round, or null where the case sat out. */
export type Rounds = (number | null)[];

/** Version 2 has one for each comparison that a case is in. Version 1 has one in all, without the last two members. */
export interface CaseResult extends CaseInfo, Measurement {
  /** The id of the comparison in which it took its turns. */
  comparison?: string;
  rounds?: Rounds;
}

export const BOUNDS = ['speed', 'time', 'peak', 'growth'] as const;

/** A bound on the subject's time against the fastest case in `against`, or on its memory against none. */
export interface Target {
  against: string[];
  /**
   * `speed`: at least `factor` times as fast. `time`: at most `factor` times the time.
   * `peak`: the process stays under `factor` MiB. `growth`: it grows by at most `factor` times the case's `bytes`.
   */
  bound: (typeof BOUNDS)[number];
  factor: number;
}

export const MEBIBYTE = 2 ** 20;

/** One Byteloom case beside others. It names cases by id, as one case can serve several comparisons. */
export interface Comparison {
  id: string;
  suite: string;
  title: string;
  subject: string;
  /** Like for like means the same input and the same kind of result. */
  rivals: { id: string; likeForLike: boolean }[];
  targets: Target[];
  /** Its place on a growth curve. */
  growth?: { series: string; scale: number };
  /** Its cases are called once, for their memory, and take no turns. */
  once?: boolean;
  /** When it was measured, if that was after the rest of its run. */
  recorded?: Pick<Run, 'date' | 'commit' | 'mode'>;
}

/** The ids of a comparison's cases, the subject first. */
export const membersOf = ({ subject, rivals }: Comparison): string[] => [subject, ...rivals.map(({ id }) => id)];

/** The bytes of a program that encodes and decodes one small type, bundled for browsers. */
export interface Bundle {
  format: string;
  label: string;
  role: Role;
  minified: number;
  gzipped: number;
  /** The most that `gzipped` should be. */
  limit?: number;
}

export interface Run {
  version: 1 | typeof RESULTS_VERSION;
  date: string;
  mode: string;
  commit: string;
  runtime: string;
  machine: { cpu: string; cores: number; memory: number; platform: string };
  peers: Record<string, string>;
  comparisons: Comparison[];
  cases: CaseResult[];
  /** Version 2 has them if the `modules` suite ran. */
  bundles?: Bundle[];
  failures: { id: string; message: string }[];
}
