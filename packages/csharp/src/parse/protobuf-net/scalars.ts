import { Problem } from '../syntax.js';
import type { DataFormat } from './arguments.js';

/** The types whose form depends on the CompatibilityLevel. */
export const LEVELLED = ['DateTime', 'TimeSpan', 'Guid', 'Decimal'];

/** The types that protobuf-net packs, besides enums. */
export const isPackable = (key: string): boolean => /^(Boolean|Char|S?Byte|U?Int(16|32|64)|Single|Double)$/.test(key);

function timeType(key: string, format: DataFormat | undefined, level: number, isItem: boolean): string | undefined {
  const isWellKnown = level >= 240 || format === 'WellKnown';
  if (format !== 'FixedSize') return isWellKnown ? undefined : `bcl.${key}`;
  if (!isWellKnown && !isItem) return key === 'DateTime' ? 'FixedTicks' : 'sfixed64';
  throw new Problem(`protobuf-net has a FixedSize ${key} only at Level200, outside collections. Remove the DataFormat`);
}

/** The protobuf `type` hint for one of .NET's types, if the adapter's default is not protobuf-net's. */
export function wireTypeOf(
  key: string,
  format: DataFormat | undefined,
  level: number,
  isItem: boolean,
): string | undefined {
  if (key === 'DateTime' || key === 'TimeSpan') return timeType(key, format, level, isItem);
  if (key === 'Guid') return level < 300 ? 'bcl.Guid' : format === 'FixedSize' ? 'GuidBytes' : 'GuidString';
  if (key === 'Decimal') return level < 300 ? 'bcl.Decimal' : undefined;
  if (key === 'DateOnly') return 'DateOnly';
  if (key === 'TimeOnly') return 'int64';
  if (!/^(S?Byte|U?Int(16|32|64|Ptr))$/.test(key)) return undefined;
  const [signed, bits] = [/^[SI]/.test(key), /64|Ptr/.test(key) ? 64 : 32];
  if (format === 'FixedSize') return `${signed ? 's' : ''}fixed${bits}`;
  return signed ? `${format === 'ZigZag' ? 's' : ''}int${bits}` : `uint${bits}`;
}
