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

const most = <T>(items: readonly T[], test: (item: T) => boolean) => 2 * items.filter(test).length > items.length;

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
  const isAlike = (other: string) => patternOf(other) === pattern || (/\d/.test(text) && /\d/.test(other));
  return repeats === 1 || (text.length > 1 && most(below, isAlike)) ? 'likelyData' : 'unknown';
}

/** Whether rising integers stand above fractions, as hours or wavelengths do above their measurements. */
function isScale(texts: readonly string[], rows: readonly string[][]): boolean {
  const steps = texts.flatMap((text, k) => (kindOf(text) === 'number' ? { text, k } : []));
  const isStep = ({ text, k }: (typeof steps)[number], index: number) =>
    /^\d+$/.test(text) && +text > +(steps[index - 1]?.text ?? -1) && most(rows, (row) => /[.,]\d/.test(row[k] ?? ''));
  return steps.length > 2 && steps.every(isStep);
}

/** Whether a label that is unlike those below it comes before rising numbers, as in `size,10,20,50`. */
function isAxis([label = '', ...steps]: readonly string[], labels: readonly string[]): boolean {
  const numbers = steps.map((text) => Number(text.replace(',', '.') || NaN));
  const rises = numbers.length > 1 && numbers.every((value, k) => value > (numbers[k - 1] ?? -Infinity));
  return rises && labels.length > 0 && kindOf(label) === 'text' && judgeCell(label, labels) === 'unknown';
}

/** The verdict on the first of these rows. Only `'data'` and `'names'` are safe to act on without a word. */
export function judgeRow([first, ...rest]: readonly SampleRow[]): Verdict {
  const textsOf = ({ cells }: SampleRow) => cells.map((cell) => cell?.trim() ?? '');
  const isValue = (text: string | undefined): text is string => !!text && !MISSING.test(text);
  const texts = first ? textsOf(first) : [];
  const below = rest.map(textsOf);
  const isTwin = below.map((row) => row.every((text, k) => text === texts[k]));
  // Files that were joined repeat their header, but not twice running.
  const hasRun = isTwin.some((twin, k) => twin && isTwin[k + 1]);
  const rows = below.filter((_, k) => hasRun || !isTwin[k]);
  const valuesAt = (k: number) => rows.map((row) => row[k]).filter(isValue);
  const verdicts = texts.flatMap((text, k) => (isValue(text) ? judgeCell(text, valuesAt(k)) : []));
  const count = (verdict: Verdict) => verdicts.filter((each) => each === verdict).length;
  const years = texts.filter(isYear).length;

  if (count('names') > 0) return count('data') >= count('names') && years < 2 ? 'likelyData' : 'names';
  if (years > 1 && count('unknown') >= years && count('data') === 0) return 'names';
  if (count('data') > 0) {
    // A matrix has numbers for names: 0, 1, 2 in order, or any after an empty corner.
    const counted = texts.length > 1 && texts.every((text, k) => text === String(k));
    const cornered = texts[0] === '' && rows.length > 0 && rows.every((row) => row[0]);
    const named = (count('likelyNames') > 0 && count('data') < 2) || isUsualName(texts[0]!);
    return counted || cornered || named || isScale(texts, rows) || isAxis(texts, valuesAt(0)) ? 'likelyData' : 'data';
  }
  if (count('likelyNames') > 0) return 'likelyNames';
  const recurs = texts.some((text, k) => text && rows.some((row) => row[k] === text));
  return recurs || years > 0 || 2 * count('likelyData') > verdicts.length ? 'likelyData' : 'unknown';
}
