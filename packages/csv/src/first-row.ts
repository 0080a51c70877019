// Whether a row holds names or data, judged by how it differs from the rows below it.
import { marksOf } from './numbers.js';
import type { SampleRow } from './sample.js';

export type Verdict = 'names' | 'likelyNames' | 'unknown' | 'likelyData' | 'data';

/** Kinds of value that are rarely a column's name above more of their kind. */
const KINDS = Object.entries({
  bool: /^(?:true|false)$/i,
  date: /^(?:\d{4}[-/.]\d\d?\b|\d\d?[-/.]\d\d?[-/.]\d\d|\d\d?[ -][a-z]{3,9}[ -]\d\d|[a-z]{3,9} \d\d?,? \d{4})/i,
  time: /^\d\d?:\d\d/,
  amount: /^(?:[$€£]\s?-?\d[\d.,]*|-?\d[\d.,]*\s?[%€])$/,
  address: /^(?:[a-z]+:\/\/|[^\s@]+@[^\s@.]+\.)/i,
  uuid: /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i,
});

const kindOf = (text: string) =>
  marksOf(text).length > 0 ? 'number' : (KINDS.find(([, form]) => form.test(text))?.[0] ?? 'text');

const MISSING = /^(?:n\/?a|nan|null|none|-?inf|[-?.]+|\\N)$/i;

const USUAL_NAME =
  /(?:^|[^a-z])(?:id|key|name|title|type|kind|code|label|value|text|note|comment|description|category|class|group|status|role|date|time|year|city|country|state|region|address|email|phone|url|item|product|source|target|from|to|first|last|column|col|field|tag|word)s?(?![a-z])/i;

const isUsualName = (text: string) =>
  USUAL_NAME.test(text.replace(/(?<=[a-z])(?=[A-Z])/g, ' ')) && text.split(' ').length < 4;
const isYear = (text: string) => /^(?:1[89]|20)\d\d$/.test(text);

/** A text's runs of capitals, small letters and digits: `Aa Aa` for `Ann Smith`. Several words count as one. */
const patternOf = (text: string) =>
  text
    .replace(/\p{Lu}+/gu, 'A')
    .replace(/\p{Ll}+/gu, 'a')
    .replace(/\d+/g, '9')
    .replace(/( A?a)+/g, '');

const most = (texts: readonly string[], test: (text: string) => boolean) =>
  2 * texts.filter(test).length > texts.length;

/** What one cell suggests, given the values below it. */
function judgeCell(text: string, below: readonly string[]): Verdict {
  const kind = kindOf(text);
  if (kind !== 'text') {
    if (below.length > 0 && !most(below, (other) => kindOf(other) === kind)) return 'names';
    return isYear(text) && below.length > 0 && !below.some(isYear) ? 'unknown' : 'data';
  }
  const repeats = below.filter((other) => other === text).length;
  if (repeats === 0 && most(below, (other) => kindOf(other) !== 'text')) return 'names';
  if (isUsualName(text) && repeats < 3) return 'likelyNames';
  if (repeats > 1) return 'data';
  const pattern = patternOf(text);
  const alike = below.length > 0 && text.length > 1 && most(below, (other) => patternOf(other) === pattern);
  return repeats === 1 || alike ? 'likelyData' : 'unknown';
}

/** The verdict on the first of these rows. Only `'data'` and `'names'` are safe to act on without a word. */
export function judgeRow([first, ...rest]: readonly SampleRow[]): Verdict {
  const textsOf = ({ cells }: SampleRow) => cells.map((cell) => cell?.trim() ?? '');
  const isValue = (text: string | undefined): text is string => !!text && !MISSING.test(text);
  const texts = first ? textsOf(first) : [];
  // Files that were joined repeat their header.
  const rows = rest.map(textsOf).filter((row) => row.some((text, k) => text !== texts[k]));
  const verdicts = texts.flatMap((text, k) =>
    isValue(text) ? judgeCell(text, rows.map((row) => row[k]).filter(isValue)) : [],
  );
  const count = (verdict: Verdict) => verdicts.filter((each) => each === verdict).length;
  const years = texts.filter(isYear).length;

  if (count('names') > 0) return count('data') > 2 * count('names') && years < 2 ? 'likelyData' : 'names';
  if (years > 1 && count('unknown') >= years && count('data') === 0) return 'names';
  if (count('data') > 0) {
    // A matrix has numbers for names: 0, 1, 2 in order, or any after an empty corner.
    const counted = texts.length > 1 && texts.every((text, k) => text === String(k));
    const cornered = texts[0] === '' && rows.length > 0 && rows.every((row) => row[0]);
    return counted || cornered || (count('likelyNames') > 0 && count('data') < 2) || isUsualName(texts[0]!)
      ? 'likelyData'
      : 'data';
  }
  if (count('likelyNames') > 0) return 'likelyNames';
  return verdicts.length > 0 && (years > 0 || 2 * count('likelyData') > verdicts.length) ? 'likelyData' : 'unknown';
}
