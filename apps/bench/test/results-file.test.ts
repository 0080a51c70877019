import { expect, it } from 'vitest';
import { parseRun } from '../src/index.js';
import { speedChart } from '../src/report/chart.js';
import { performancePage } from '../src/report/markdown.js';
import { faster } from '../src/plan.js';
import { racedRun, runOf, timed } from './runs.js';

const run = runOf([timed('ours', 'byteloom', 10), timed('<b>|peer', 'peer', 5)], [faster(2, '<b>|peer')]);
const text = JSON.stringify(run);

it.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
])('reads a run saved as %s', (_, bytes) => {
  expect(parseRun(bytes, 'run.json')).toEqual(run);
});

it.each([
  [text.slice(0, 50), /run\.json is not a benchmark results file/],
  ['[]', /the file should be an object/],
  [text.replace('"version":1', '"version":3'), /version should be 1 or 2, but is 3/],
  [text.replace('"version":1', '"version":2'), /cases\[0\]\.rounds should be a list, but is missing/],
  [JSON.stringify(racedRun({ ours: [1, 2], peer: [null, 2] })), /cases\[1\]\.rounds\[0\] should be a number above 0/],
  [text.replace('"median":5', '"median":0'), /cases\[1\]\.time\.median should be a number above 0/],
  [JSON.stringify({ ...run, cases: [run.cases[0], run.cases[0]] }), /case ours appears twice/],
])('names what is wrong with broken file %#', (broken, message) => {
  expect(() => parseRun(Buffer.from(broken), 'run.json')).toThrow(message);
});

it('shows losses and missed targets on the performance page, with names as text', () => {
  const page = performancePage(run);
  expect(page.split('## Losses')[1]).toContain('| demo/flights-200k/to-table | \\<b\\>\\|peer | 2.0× slower |');
  expect(page.split('## Missed targets')[1]).toContain('| 2× faster | 2.0× slower |');
});

it('draws bars in proportion to time, with names as text', () => {
  const svg = speedChart(run);
  const width = (role) => Number(new RegExp(`class="${role}"[^>]* width="([\\d.]+)"`).exec(svg)[1]);
  expect(width('byteloom') / width('peer')).toBe(2);
  expect(svg).not.toContain('<b>');
});
