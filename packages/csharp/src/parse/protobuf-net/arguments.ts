// The arguments of protobuf-net's attributes. One that cannot be worked out is refused, as it may change the bytes.
import { argument, choice } from '../attributes.js';
import type { Constants } from '../constants.js';
import { attempt, Problem, type Attribute } from '../syntax.js';

/** In the order of their numbers, which decompilers write in place of the names. */
const DATA_FORMATS = ['Default', 'ZigZag', 'TwosComplement', 'FixedSize', 'Group', 'WellKnown'] as const;
const IMPLICIT_FIELDS = ['None', 'AllPublic', 'AllFields'] as const;

export type DataFormat = (typeof DATA_FORMATS)[number];

/** One attribute's arguments, by their names. Each method returns nothing if the attribute or the argument is absent. */
export class Arguments {
  constructor(
    readonly attribute: Attribute | undefined,
    readonly constants: Constants,
  ) {}

  /** A fault at the attribute's own line. */
  problem(reason: string): Problem {
    return new Problem(reason, this.attribute?.source);
  }

  tokens(name: string, position?: number) {
    return argument(this.attribute, name.toLowerCase(), position ?? '');
  }

  #value(name: string, position: number | undefined, kind: 'number' | 'string') {
    const tokens = this.tokens(name, position);
    if (!tokens || tokens[0]?.text === 'null') return undefined;
    const what = `the ${name} of [${this.attribute!.name}]`;
    const value = attempt(
      () => this.constants.value(tokens, this.attribute!.context, what),
      (reason) => {
        throw this.problem(reason);
      },
    );
    if (typeof value === kind) return value;
    throw this.problem(`${what} must be a ${kind}`);
  }

  number(name: string, position?: number): number | undefined {
    return this.#value(name, position, 'number') as number | undefined;
  }

  text(name: string, position?: number): string | undefined {
    return this.#value(name, position, 'string') as string | undefined;
  }

  #choice<T extends string>(name: string, choices: readonly T[], position?: number): T | undefined {
    const word = choice(this.constants, this.attribute, name.toLowerCase(), position ?? '');
    if (word === undefined) return undefined;
    const found = choices.find((each, number) => word === each || word === String(number));
    // Only the last word is looked at, so an operator before it would go unseen.
    const isPlain = !this.tokens(name, position)!.some(({ kind, text }) => kind === 'sign' && !'.:'.includes(text));
    if (found && isPlain) return found;
    throw this.problem(
      `the ${name} of [${this.attribute!.name}] cannot be worked out. Write one of ${choices.join(', ')}`,
    );
  }

  flag(name: string): boolean | undefined {
    const word = this.#choice(name, ['false', 'true']);
    return word && word === 'true';
  }

  format(name = 'DataFormat'): DataFormat | undefined {
    return this.#choice(name, DATA_FORMATS);
  }

  implicitFields() {
    return this.#choice('ImplicitFields', IMPLICIT_FIELDS);
  }

  /** A CompatibilityLevel as its number. */
  level(): number | undefined {
    const word = choice(this.constants, this.attribute, 'level', 0);
    if (word === undefined || word === 'NotSpecified' || word === '0') return undefined;
    const [, digits] = /^(?:Level)?(200|240|300)$/.exec(word) ?? [];
    if (digits) return Number(digits);
    throw this.problem(`CompatibilityLevel ${word} is not known. Use Level200, Level240 or Level300`);
  }

  /** Refuses these flags, which only protobuf-net 2 has. */
  refuseReferences(...names: string[]): void {
    const name = names.find((each) => this.flag(each));
    if (name) throw this.problem(`${name} writes a graph of .NET objects, which protobuf-net 3 dropped. Remove it`);
  }
}
