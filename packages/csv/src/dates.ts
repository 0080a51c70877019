import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import type { CsvOptions } from './options.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)\b/;
const YEAR_LAST = /^(?<first>\d\d?)([-/.])(?<second>\d\d?)\2(?<year>\d{4})\b/;
const DAY_NAME = /^(?<day>\d\d?)\.?[ -](?<name>[a-z]{3,9})\.?[ -](?<year>\d{4})\b/i;
const NAME_DAY = /^(?<name>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})\b/i;
const TIME = /^(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)\s?([ap]m)?(.*)$/i;

const two = (part: string | number) => String(part).padStart(2, '0');

function dayAndMonth(text: string, first: string, second: string, order: CsvOptions['dateOrder']): [string, string] {
  if (!order && +first <= 12 && +second <= 12 && +first !== +second) {
    const problem = `the date ${describe(text)} is ambiguous, as the day or the month may come first`;
    throw new ByteloomError('mismatch', problem, { advice: "Pass dateOrder: 'dmy' or dateOrder: 'mdy'." });
  }
  return (order ? order === 'dmy' : +first > 12) ? [first, second] : [second, first];
}

/** A date as spreadsheets write it, respelled as ISO 8601. Other text comes back as it is. */
export function toIso(text: string, order: CsvOptions['dateOrder']): string {
  if (text[10] === 'T') return text;
  const match = YEAR_FIRST.exec(text) ?? YEAR_LAST.exec(text) ?? DAY_NAME.exec(text) ?? NAME_DAY.exec(text);
  if (!match) return text;
  const { year, first, second, name, ...parts } = match.groups!;
  const [day, number] = first ? dayAndMonth(text, first, second!, order) : [parts.day, parts.month];
  const month = name ? MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1 : number!;
  const date = `${year}-${two(month)}-${two(day!)}`;
  const rest = text.slice(match[0].length);
  if (rest === '') return date;
  const time = /^,? /.test(rest) && clockOf(rest.replace(/^,? +/, ''));
  return time ? `${date}T${time}` : text;
}

/** A time such as 9:30 PM on the 24-hour clock, with whatever follows it, or nothing if it is no time. */
export function clockOf(text: string): string | undefined {
  const [, hour, minutes, half, zone] = TIME.exec(text) ?? [];
  if (hour === undefined || (half && +hour > 12)) return undefined;
  return `${two(half ? (+hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : hour)}${minutes}${zone}`;
}

/** A spreadsheet stores a date as a count of days, from a day that differs between workbooks. So it is not guessed. */
export function refuseSerial(text: string, expected: string): void {
  if (!/^(?:\d{5}(?:[.,]\d+)?|0[.,]\d+)$/.test(text)) return;
  const advice = "If it is a spreadsheet's serial number, give the column a date or time format and save again.";
  throw new ByteloomError('mismatch', `expected ${expected}, found the number ${text}`, { advice });
}
