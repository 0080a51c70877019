import { entryLabel, mebibyteText, sizeText, timeText, type Entry, type Standing } from '@byteloom/bench';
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

const PROCESS_MEMORY: Metric = {
  title: 'Process memory',
  about: 'The most that the process held, with its workers and its input.',
  of: (entry) => entry.peakProcessMemory,
  text: mebibyteText,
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
  ['process', PROCESS_MEMORY],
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

/** A comparison that is called once has no times worth drawing, so its memory takes their place. */
export const metricFor = ({ comparison }: Standing, chosen = TIME): Metric =>
  comparison.once && chosen === TIME ? PROCESS_MEMORY : chosen;
