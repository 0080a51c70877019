import { readFileSync } from 'node:fs';
import { build } from '../support.js';
import { checkSample, usingsOf, type Adapter, type Sample } from './check.js';
import { Random } from './random.js';
import type { Type } from './scalars.js';
import { Source } from './source.js';

/** A .NET serializer, and Byteloom's adapter for its bytes. */
export interface Serializer extends Adapter {
  readonly package: NonNullable<Parameters<typeof build>[1]>[number];
  /** C# for `static byte[] Write<T>(T value, string setting)` and `static T Read<T>(byte[] bytes, string setting)`. */
  readonly methods: string;
}

/** What a generator returns, once it has declared its types. */
export interface Case extends Pick<Sample, 'parseOptions' | 'codecOptions' | 'asTable'> {
  /** The declared type whose values .NET writes. */
  readonly type: Type;
  /** The name of the type that both sides read, if it is another, such as a later version. */
  readonly readAs?: string;
  /** Passed to the serializer's methods. */
  readonly setting?: string;
}

export interface Comparison {
  /** How many types were declared in all. */
  readonly types: number;
  /** The cases on which both sides agree. */
  readonly samples: Sample[];
  /** One text for each other case, with its seed and its source. */
  readonly disagreements: string[];
}

const VALUES_A_CASE = 4;

/**
 * Makes a case from each seed, and builds them all as one program. Byteloom must read what .NET writes, and .NET what
 * Byteloom writes. `preamble` holds attributes for the assembly or the module.
 */
export function compare(
  serializer: Serializer,
  generate: (source: Source) => Case,
  { seed: first, count, preamble }: { seed: number; count: number; preamble?: string },
): Comparison {
  const cases = Array.from({ length: count }, (_, index) => {
    const seed = first + index;
    const source = new Source(new Random(seed));
    const made = generate(source);
    const values = source.random.times(VALUES_A_CASE, () => made.type.value(source.random));
    return { ...made, seed, source, values, root: made.readAs ?? made.type.name };
  });
  const namespaces = cases.map(({ seed, source, type, root, setting = '', values }) => {
    const makers = values.map(({ code }) => `,\n() => ${code}`).join('');
    const add = `Driver.Add<${type.name}, ${root}>(${JSON.stringify(setting)}${makers})`;
    return `namespace Case${seed} {\n${source}\nstatic class Values { internal static void Add() => ${add}; }\n}`;
  });
  const addAll = `static void AddAll() { ${cases.map(({ seed }) => `Case${seed}.Values.Add();`).join(' ')} }`;
  const driver = `static partial class Driver {\n${addAll}\n${serializer.methods}\n}`;
  const program = build(
    {
      'Driver.cs': readFileSync(new URL('./Driver.cs', import.meta.url), 'utf8'),
      'Cases.cs': [usingsOf(serializer), preamble, ...namespaces, driver].join('\n'),
    },
    [serializer.package],
  );
  /** The program's lines, by case. */
  const run = (...args: Parameters<typeof program.run>) => {
    const lines = program.run(...args).split(/\r?\n/);
    return cases.map(() => lines.splice(0, VALUES_A_CASE));
  };

  const faults = new Map<number, string>();
  const samples = run().map((lines, index): Sample => {
    const { seed, source, root, parseOptions, codecOptions, asTable, values } = cases[index]!;
    const written = values.map(({ expected }, k) => ({ hex: lines[k]!, expected }));
    return { seed, source: String(source), preamble, root, parseOptions, codecOptions, asTable, values: written };
  });
  const ours = samples.map((sample, index) => {
    const refusal = sample.values.find(({ hex }) => hex.startsWith('!'));
    try {
      if (!refusal) return checkSample(serializer, sample);
      faults.set(index, `.NET cannot write it: ${refusal.hex.slice(1)}`);
    } catch (error) {
      faults.set(index, `Byteloom fails on ${sample.values.map(({ hex }) => hex).join(', ')}: ${error}`);
    }
    return sample.values.map(() => '-');
  });
  run(['read'], `${ours.flat().join('\n')}\n`).forEach((lines, index) => {
    const k = lines.findIndex((line) => line !== 'ok');
    if (k >= 0 && !faults.has(index)) faults.set(index, `.NET fails on ${ours[index]![k]}: ${lines[k]!.slice(1)}`);
  });
  return {
    types: cases.reduce((sum, { source }) => sum + source.declarations.length, 0),
    samples: samples.filter((_, index) => !faults.has(index)),
    disagreements: [...faults].map(([index, fault]) => `seed ${first + index}: ${fault}\n${samples[index]!.source}`),
  };
}
