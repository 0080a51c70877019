export const RESULTS_VERSION = 1;

/** `variant` is Byteloom with other settings or input, and `native` is code that uses no library. */
export const ROLES = ['byteloom', 'variant', 'peer', 'native'] as const;
export type Role = (typeof ROLES)[number];

/** Milliseconds a call. `low` and `high` are the quartiles of the samples. */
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
  /** The encoded size of what one call reads or writes. */
  bytes?: number;
  /** The most bytes that the first call added to its thread's heap and buffers. */
  peakMemory?: number;
  /** The most bytes that the whole process held, with its workers and its input. */
  peakProcessMemory?: number;
}

export interface CaseInfo {
  id: string;
  label: string;
  role: Role;
}

export type CaseResult = CaseInfo & Measurement;

/** A bound on the subject against the fastest case in `against`. */
export interface Target {
  against: string[];
  /** `speed`: at least `factor` times as fast. `time`: at most `factor` times the time. */
  bound: 'speed' | 'time';
  factor: number;
}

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
}

export interface Run {
  version: typeof RESULTS_VERSION;
  date: string;
  mode: string;
  commit: string;
  runtime: string;
  machine: { cpu: string; cores: number; memory: number; platform: string };
  peers: Record<string, string>;
  comparisons: Comparison[];
  cases: CaseResult[];
  failures: { id: string; message: string }[];
}
