// [DefaultValue], as the `default` hint of a member's schema.
import type { Schema } from '@byteloom/core';
import { isIntegerKind, toDecimal } from '@byteloom/core/plugin';
import { argument, typeArgument } from '../attributes.js';
import type { Constants } from '../constants.js';
import { attempt, Problem, type Attribute } from '../syntax.js';

type Hint = string | number | boolean;

const TICKS_A_SECOND = 10_000_000n;

/** What `DateTime.MinValue` counts in each unit. */
export const YEAR_ONE = { ms: '-62135596800000', '100ns': '-621355968000000000' };

/** Text such as `-1.02:03:04.5`, as ticks. */
function ticksOf(text: string): bigint | undefined {
  const span = /^(-?)(?:(\d+)\.)?(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d{1,7}))?)?$/.exec(
    /^-?\d+$/.test(text) ? `${text}.0:0` : text,
  );
  if (!span || Number(span[3]) > 23) return undefined;
  const [days, hours, minutes, seconds] = span.slice(2, 6).map((digits) => BigInt(digits ?? 0));
  const whole = ((days! * 24n + hours!) * 60n + minutes!) * 60n + seconds!;
  return (span[1] ? -1n : 1n) * (whole * TICKS_A_SECOND + BigInt((span[6] ?? '').padEnd(7, '0')));
}

/** An ISO date and time, as ticks from 1970. One with a zone would depend on the machine that runs the program. */
function instantOf(text: string): bigint | undefined {
  const [, day, time = '0:0'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:.*))?$/.exec(text) ?? [];
  const [midnight, ticks] = [Date.parse(day ?? ''), ticksOf(time)];
  return Number.isNaN(midnight) || ticks === undefined ? undefined : BigInt(midnight) * 10_000n + ticks;
}

function enumValueOf(text: string, members: Readonly<Record<string, number>>): bigint | undefined {
  const names = Object.keys(members);
  const values = text.split(',').map((part) => {
    const name =
      names.find((each) => each === part.trim()) ??
      names.find((each) => each.toLowerCase() === part.trim().toLowerCase());
    return name === undefined ? undefined : BigInt(members[name]!);
  });
  return values.includes(undefined) ? undefined : values.reduce((all, value) => all! | value!);
}

/** The constant, converted to the member's type as .NET converts it. Nothing if it is no value of that type. */
function convert(value: Hint | bigint, type: Schema): Hint | bigint | undefined {
  const text = String(value).trim();
  const integer = /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
  if (type.hints?.csharp?.type === 'char' && typeof value === 'string')
    return value.length === 1 ? value.charCodeAt(0) : undefined;
  if (isIntegerKind(type.kind)) return integer;
  switch (type.kind) {
    case 'enum':
      return integer ?? enumValueOf(text, type.members);
    case 'bool':
      return /^(true|false)$/i.test(text) ? /true/i.test(text) : integer === undefined ? undefined : integer !== 0n;
    case 'f32':
    case 'f64':
      return text === 'NaN' || (text && !Number.isNaN(Number(text))) ? Number(text) : undefined;
    case 'decimal':
      // .NET keeps 15 digits of a double.
      if (typeof value === 'number')
        return Number.isFinite(value) ? toDecimal(String(Number(value.toPrecision(15)))) : undefined;
      return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) ? text : undefined;
    case 'string':
      return typeof value === 'string' ? value : integer?.toString();
    case 'uuid': {
      const digits = /^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/.exec(text.replace(/[-{}()]/g, ''));
      return digits?.slice(1).join('-');
    }
    case 'duration':
      return ticksOf(text);
    case 'timestamp': {
      const ticks = instantOf(text);
      return ticks === undefined || type.unit !== 'ms'
        ? ticks
        : (ticks - BigInt(YEAR_ONE['100ns'])) / 10_000n + BigInt(YEAR_ONE.ms);
    }
    default:
      return undefined;
  }
}

/** The hint for a [DefaultValue] on a member with this schema, or null for `DefaultValue(null)`. */
export function defaultOf(attribute: Attribute, schema: Schema, constants: Constants): Hint | null {
  const advice = 'Write it as a literal, or as typeof(T) and invariant text';
  const refuse = (reason: string): never => {
    throw new Problem(`its DefaultValue cannot be worked out: ${reason}. ${advice}`, attribute.source);
  };
  const tokens = argument(attribute, typeArgument(attribute, 0, 'type') ? 1 : 0, 'value') ?? [];
  const constant = attempt(() => constants.literal(tokens, attribute.context), refuse);
  if (constant === null) return null;
  const type = schema.kind === 'nullable' ? schema.inner : schema;
  const value = convert(constant, type) ?? refuse(`${constant} is not read as a value of the member's type`);
  if (value === 0n && isIntegerKind(type.kind)) return 0;
  // JSON holds neither 64 bits nor NaN.
  if (typeof value === 'bigint') return /^([iu](8|16|32)|enum)$/.test(type.kind) ? Number(value) : String(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}
