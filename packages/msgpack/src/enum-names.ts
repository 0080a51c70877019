import type { EnumNode } from '@byteloom/core';
import { ByteloomError, checkerOf, describe, hintsOf } from '@byteloom/core/runtime';

interface EnumNames {
  readonly valueOf: (text: string) => number;
  readonly nameOf: (value: number) => string;
}

function wireNamesOf(type: EnumNode): Map<string, number> {
  const { names = {} } = hintsOf(type, 'msgpack');
  const isName = ([member, name]: [string, unknown]) =>
    Object.hasOwn(type.members, member) && typeof name === 'string' && name.isWellFormed();
  if (typeof names !== 'object' || !names || !Object.entries(names).every(isName)) {
    throw new ByteloomError('schema', "the msgpack hint names must give text for some of the enum's members");
  }
  const renamed = new Map(Object.entries(names as Record<string, string>));
  return new Map(Object.entries(type.members).map(([member, value]) => [renamed.get(member) ?? member, value]));
}

/** An enum as text, the way .NET has it: a name, flags such as `Read, Write`, or the digits of any other value. */
export function enumNames(type: EnumNode): EnumNames {
  const written = wireNamesOf(type);
  const byName = new Map([...Object.entries(type.members), ...written]);
  const byValue = new Map(Array.from(written, ([name, value]) => [value, name]));
  const checked = checkerOf(type);
  const bitsOf = (value: number) => BigInt.asUintN(64, BigInt(value));
  const flags = Array.from(hintsOf(type, 'msgpack').flags ? byValue : [], ([value, name]) => ({
    name,
    bits: bitsOf(value),
  }))
    .filter(({ bits }) => bits !== 0n)
    .sort((a, b) => (a.bits < b.bits ? 1 : -1));

  /** Takes the largest flags first, and lists the smallest first. */
  function flagsIn(value: number): string | undefined {
    const names = [];
    let rest = bitsOf(value);
    for (const { name, bits } of flags) {
      if ((rest & bits) !== bits) continue;
      rest ^= bits;
      names.unshift(name);
    }
    return rest === 0n && names.length > 0 ? names.join(', ') : undefined;
  }

  return {
    nameOf: (value) => byValue.get(value) ?? flagsIn(value) ?? String(value),
    valueOf(text) {
      const value = byName.get(text);
      if (value !== undefined) return value;
      if (/^-?\d{1,20}$/.test(text)) return checked(BigInt(text)) as number;
      const names = text.split(', ');
      if (names.every((name) => byName.has(name))) {
        return checked(names.reduce((bits, name) => bits | BigInt(byName.get(name)!), 0n)) as number;
      }
      const advice = 'Add it to the enum, or declare the field as a string.';
      throw new ByteloomError('mismatch', `the enum has no member ${describe(text)}`, { advice });
    },
  };
}
