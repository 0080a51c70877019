import type { FirstCall } from '../measure.js';
import type { CaseInfo, Comparison, Rounds, Run } from '../results/format.js';
import { quantile, ratiosOf, timeOf } from '../results/rounds.js';
import { ask, type Channel } from './protocol.js';

/** Milliseconds of warm-up, and of each turn. */
export interface Pace {
  warmup: number;
  turn: number;
}

export interface RaceOptions {
  rounds: number;
  /** For the subject, the peers at the same job, and the cases that a target names. */
  judged: Pace;
  /** For the cases that are only shown beside them. */
  context: Pace;
  /** The milliseconds of turns after which a rival sits out, unless it is the fastest peer or decides a target. */
  allowance: number;
  /** Starts a fresh process or worker for a case. */
  start(info: CaseInfo): Promise<Channel>;
  onStatus?(text: string): void;
}

interface Contender {
  info: CaseInfo;
  pace: Pace;
  rounds: Rounds;
  channel?: Channel;
  first?: FirstCall;
  failure?: string;
}

const timesOf = ({ rounds }: Contender) => rounds.filter((time) => time !== null);

/** The sets of rivals whose fastest is published: the peers at the same job, and those of each target. */
function decidingSets(cases: CaseInfo[], comparison?: Comparison): string[][] {
  if (!comparison) return [];
  const alike = comparison.rivals.filter(({ likeForLike }) => likeForLike).map(({ id }) => id);
  const peers = cases.filter(({ id, role }) => role === 'peer' && alike.includes(id));
  return [peers.map(({ id }) => id), ...comparison.targets.map(({ against }) => against)];
}

/**
 * Times `cases` in turns, so that each round's times are from the same moment of a machine whose speed drifts. The
 * first is the subject. A case that fails does not stop the rest.
 */
export async function race(
  cases: CaseInfo[],
  comparison: Comparison | undefined,
  options: RaceOptions,
): Promise<Pick<Run, 'cases' | 'failures'>> {
  const sets = decidingSets(cases, comparison);
  const contenders = cases.map((info, index): Contender => {
    const judged = index === 0 || sets.some((set) => set.includes(info.id));
    return { info, pace: judged ? options.judged : options.context, rounds: [] };
  });
  const subject = contenders[0]!;
  const working = () => contenders.filter(({ failure }) => failure === undefined);
  const attempt = (contender: Contender, step: () => Promise<unknown>) =>
    step().catch((error: Error) => (contender.failure = error.message));

  function takesTurn(contender: Contender): boolean {
    const times = timesOf(contender);
    const afterNext = (times.length + 1) * Math.max(contender.pace.turn, times.at(-1) ?? 0);
    if (contender === subject || times.length === 0 || afterNext <= options.allowance) return true;
    const ratio = ({ rounds }: Contender) => quantile(ratiosOf(rounds, subject.rounds), 0.5);
    return sets
      .filter((set) => set.includes(contender.info.id))
      .some((set) => !working().some((other) => set.includes(other.info.id) && ratio(other) < ratio(contender)));
  }

  try {
    await Promise.all(contenders.map((one) => attempt(one, async () => (one.channel = await options.start(one.info)))));
    // One at a time, as the first call is timed too.
    for (const contender of working()) {
      options.onStatus?.(`checking ${contender.info.label}`);
      await attempt(contender, async () => {
        contender.first = await ask(contender.channel!, 'open', contender.info.id);
        if (comparison?.once) contender.rounds.push(contender.first.firstCall);
        else await ask(contender.channel!, 'warmUp', contender.pace.warmup);
      });
    }
    // The judged take their turns next to the subject's.
    contenders.sort((a, b) => b.pace.turn - a.pace.turn);
    for (let round = 1; round <= options.rounds && !comparison?.once; round++) {
      options.onStatus?.(`round ${round} of ${options.rounds}`);
      const taking = working().filter(takesTurn);
      for (const contender of working()) {
        const { channel, pace, rounds } = contender;
        if (!taking.includes(contender)) rounds.push(null);
        else await attempt(contender, async () => rounds.push(await ask(channel!, 'turn', pace.turn)));
      }
    }
  } finally {
    await Promise.all(contenders.map(({ channel }) => channel?.stop()));
  }

  return {
    cases: working().map((contender) => {
      const { info, first, rounds } = contender;
      const { id, label, role } = info;
      return { id, label, role, comparison: comparison?.id, time: timeOf(timesOf(contender)), rounds, ...first! };
    }),
    failures: contenders.flatMap(({ info, failure }) =>
      failure === undefined ? [] : { id: info.id, message: failure },
    ),
  };
}
