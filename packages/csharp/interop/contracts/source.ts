import type { Random } from './random.js';
import { INTEGERS, type Type } from './scalars.js';

export interface Member {
  readonly name: string;
  readonly type: Type;
  /** Without brackets, as in `ProtoMember(1)`. */
  readonly attributes?: readonly string[];
  /** What follows the name. The default is a field's `;`. Not for a positional member. */
  readonly rest?: string;
  /** The default is `public`. Values are set from outside, so `internal` is the least. */
  readonly access?: string;
  /** Whether it is a parameter of its record. */
  readonly isPositional?: boolean;
  /** Whether the serializer passes over it. It gets a value all the same, and is not expected. */
  readonly isSkipped?: boolean;
  /** Whether a base class declares it. */
  readonly isInherited?: boolean;
}

export interface ObjectOptions {
  readonly name?: string;
  /** The default is `class`. Others are `struct`, `record`, `record struct`, `abstract class` and so on. */
  readonly keyword?: string;
  readonly attributes?: readonly string[];
  /** What follows the colon. */
  readonly base?: string;
  readonly members: readonly Member[];
  /** More code for its body. */
  readonly body?: string;
}

const brackets = (attributes: readonly string[] = [], target = '') =>
  attributes.map((attribute) => `[${target}${attribute}] `).join('');

/** The declarations of one case. */
export class Source {
  readonly declarations: string[] = [];

  constructor(readonly random: Random) {}

  /** A new name for a type. */
  name(): string {
    return `T${this.random.name()}`;
  }

  /** Declares an enum. With `named`, its values are always members. */
  enum({ attributes = [] as string[], named = false } = {}): Type & { members: Record<string, number> } {
    const { random } = this;
    const [name, base] = [this.name(), random.pick([INTEGERS.int, ...Object.values(INTEGERS)])];
    const numbers = random.shuffle([0, 1, 2, 7, 100, /^[bu]/.test(base.name) ? 200 : -3]).slice(0, 2 + random.below(4));
    const members = Object.fromEntries(numbers.map((number) => [random.name(), number]));
    const body = Object.entries(members).map((pair) => pair.join(' = '));
    this.declarations.push(`${brackets(attributes)}public enum ${name} : ${base.name} { ${body.join(', ')} }`);
    const value = () => {
      const [member, expected] = random.pick(Object.entries(members));
      return named || random.chance(0.9)
        ? { code: `${name}.${member}`, expected }
        : { code: `(${name})99`, expected: 99 };
    };
    return { name, kind: 'enum', isReference: false, parts: [], members, value };
  }

  /** Declares a class, struct or record. It is read as an object of the members that are not skipped. */
  object({ name = this.name(), keyword = 'class', attributes, base, members, body }: ObjectOptions): Type {
    const own = members.filter(({ isInherited }) => !isInherited);
    const parameters = own
      .filter(({ isPositional }) => isPositional)
      .map((member) => `${brackets(member.attributes, 'property: ')}${member.type.name} ${member.name}`);
    const lines = own
      .filter(({ isPositional }) => !isPositional)
      .map(
        ({ access = 'public', rest = ';', ...member }) =>
          `${brackets(member.attributes)}${access} ${member.type.name} ${member.name}${rest}`,
      );
    const head = `${keyword} ${name}${parameters.length > 0 ? `(${parameters.join(', ')})` : ''}${base ? ` : ${base}` : ''}`;
    const inside = [...lines, ...(body ? [body] : [])].map((line) => `  ${line}\n`).join('');
    this.declarations.push(`${brackets(attributes)}public ${head} {\n${inside}}`);
    return {
      name,
      kind: 'object',
      isReference: !keyword.includes('struct'),
      parts: members.map(({ type }) => type),
      value(random) {
        const values = members.map((member) => ({ ...member, ...member.type.value(random) }));
        const args = values.flatMap(({ isPositional, code }) => (isPositional ? code : []));
        const sets = values.flatMap((value) => (value.isPositional ? [] : `${value.name} = ${value.code}`));
        return {
          code: `new ${name}(${args.join(', ')}) { ${sets.join(', ')} }`,
          expected: Object.fromEntries(
            values.flatMap((value) => (value.isSkipped ? [] : [[value.name, value.expected]])),
          ),
        };
      },
    };
  }

  toString(): string {
    return this.declarations.join('\n');
  }
}
