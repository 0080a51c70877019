import { entryLabel, ratioText, sizeText, timeText, type Entry } from '@byteloom/bench';
import type { Bar } from '../charts.js';

interface Metric {
  title: string;
  about: string;
  of(entry: Entry): number | undefined;
  text(value: number): string;
}

const TIME: Metric = {
  title: 'Time',
  about: 'Median time of a call, with error bars at the quartiles. Shorter is better.',
  of: ({ time }) => time.median,
  text: timeText,
};

export const METRICS = new Map<string, Metric>([
  ['', TIME],
  [
    'size',
    { title: 'Encoded size', about: 'The bytes that a call reads or writes.', of: (e) => e.bytes, text: sizeText },
  ],
  [
    'memory',
    {
      title: 'Peak memory',
      about: 'The most that the first call added to the heap and buffers of its thread.',
      of: (entry) => entry.peakMemory,
      text: sizeText,
    },
  ],
  [
    'first',
    {
      title: 'First call',
      about: 'Setting up and making one call in a fresh process.',
      of: (entry) => entry.firstCall,
      text: timeText,
    },
  ],
]);

export const metricOf = (name: string): Metric => METRICS.get(name) ?? TIME;

export function barsOf(entries: Entry[], metric = TIME): Bar[] {
  return entries.flatMap((entry) => {
    const value = metric.of(entry);
    if (value === undefined) return [];
    const range = metric === TIME ? ([entry.time.low, entry.time.high] as const) : undefined;
    return { label: entryLabel(entry), role: entry.role, value, text: metric.text(value), range };
  });
}

export const againstText = (entry: Entry): string => `${ratioText(entry.ratio)} than ${entryLabel(entry)}`;
