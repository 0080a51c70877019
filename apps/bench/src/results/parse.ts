import { BOUNDS, RESULTS_VERSION, ROLES, type Run } from './format.js';

type Rule = (value: unknown, path: string) => void;

const is =
  (expected: string, test: (value: unknown) => boolean): Rule =>
  (value, path) => {
    if (test(value)) return;
    throw new Error(
      `${path || 'the file'} should be ${expected}, but is ${JSON.stringify(value)?.slice(0, 40) ?? 'missing'}`,
    );
  };

const text = is('text', (value) => typeof value === 'string');
const date = is('a date', (value) => typeof value === 'string' && !Number.isNaN(Date.parse(value)));
const amount = is('a number from 0', (value) => Number.isFinite(value) && (value as number) >= 0);
const positive = is('a number above 0', (value) => Number.isFinite(value) && (value as number) > 0);
const oneOf = (...choices: unknown[]) => is(choices.join(' or '), (value) => choices.includes(value));
const anyObject = is('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value));

const optional =
  (rule: Rule): Rule =>
  (value, path) => {
    if (value !== undefined) rule(value, path);
  };

const list =
  (rule: Rule): Rule =>
  (value, path) => {
    is('a list', Array.isArray)(value, path);
    (value as unknown[]).forEach((item, index) => rule(item, `${path}[${index}]`));
  };

const object =
  (fields: Record<string, Rule>): Rule =>
  (value, path) => {
    anyObject(value, path);
    for (const [name, rule] of Object.entries(fields)) {
      rule((value as Record<string, unknown>)[name], path ? `${path}.${name}` : name);
    }
  };

const texts: Rule = (value, path) => {
  anyObject(value, path);
  for (const [name, item] of Object.entries(value as object)) text(item, `${path}.${name}`);
};

// Every case takes part in the first round, so any two of a comparison have a ratio.
const rounds: Rule = (value, path) => {
  list((time, at) => time === null || positive(time, at))(value, path);
  positive((value as unknown[])[0], `${path}[0]`);
};

const IN_TURNS = object({ cases: list(object({ rounds })) });

const RUN = object({
  version: oneOf(1, RESULTS_VERSION),
  date,
  mode: text,
  commit: text,
  runtime: text,
  machine: object({ cpu: text, cores: amount, memory: amount, platform: text }),
  peers: texts,
  comparisons: list(
    object({
      id: text,
      suite: text,
      title: text,
      subject: text,
      rivals: list(object({ id: text, likeForLike: oneOf(true, false) })),
      targets: list(object({ against: list(text), bound: oneOf(...BOUNDS), factor: positive })),
      growth: optional(object({ series: text, scale: positive })),
      once: optional(oneOf(true, false)),
      recorded: optional(object({ date, commit: text, mode: text })),
    }),
  ),
  cases: list(
    object({
      id: text,
      label: text,
      role: oneOf(...ROLES),
      time: object({ median: positive, low: positive, high: positive, mean: positive, samples: positive }),
      firstCall: amount,
      items: positive,
      bytes: optional(amount),
      peakMemory: optional(amount),
      peakProcessMemory: optional(amount),
      addedProcessMemory: optional(amount),
      comparison: optional(text),
      rounds: optional(rounds),
    }),
  ),
  bundles: optional(
    list(
      object({
        format: text,
        label: text,
        role: oneOf(...ROLES),
        minified: positive,
        gzipped: positive,
        limit: optional(positive),
      }),
    ),
  ),
  failures: list(object({ id: text, message: text })),
});

/** Reads a results file of any version as it was saved, or throws an error that names the file and the first thing wrong with it. */
export function parseRun(bytes: Uint8Array, name: string): Run {
  try {
    // PowerShell writes UTF-16 when a command's output is redirected.
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    const run: unknown = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    RUN(run, '');
    if ((run as Run).version > 1) IN_TURNS(run, '');
    const seen = new Set<string>();
    const twice = (run as Run).cases.find(({ id, comparison }) => seen.size === seen.add(`${comparison} ${id}`).size);
    if (twice) throw new Error(`case ${twice.id} appears twice`);
    return run as Run;
  } catch (cause) {
    throw new Error(`${name} is not a benchmark results file: ${(cause as Error).message}`, { cause });
  }
}
