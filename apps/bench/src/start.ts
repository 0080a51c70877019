import { source } from './node/source.js';
import { planOf, type Group } from './plan.js';
import { printRun } from './report/print-run.js';
import { failuresText, table } from './report/terminal.js';
import { standingsOf } from './results/standings.js';
import { runText, tallyText, UNLIKE_NOTE } from './results/words.js';
import { delayStatistics, type Hour } from './statistics.js';
import { GROUPS } from './suites/all.js';

const COMPARISONS =
  /^(\w+\/flights-200k\/to-table|(msgpack|protobuf)\/flights-200k\/to-rows|msgpack\/flights-200k\/from-table)$/;
const LEFT_OUT = /\/(plain|records|msgpack-js|protobuf-es)$/;

/** The flights in each format, without the slow cases that only a full run has time for. */
function shortened(group: Group): Group {
  const rivals = group.rivals.filter((rival) => !LEFT_OUT.test(rival.case.id));
  const targets = group.targets.map((target) => ({
    ...target,
    against: target.against.filter((id) => !LEFT_OUT.test(id)),
  }));
  return { ...group, rivals, targets };
}

function line(label: string, hours: Hour[]): string[] {
  const sum = (key: keyof Hour) => hours.reduce((total, hour) => total + hour[key], 0);
  return [
    label,
    sum('flights').toLocaleString('en-US'),
    `${(sum('minutes') / sum('flights')).toFixed(1)} min`,
    `${((sum('late') / sum('flights')) * 100).toFixed(1)}%`,
    `${Math.max(...hours.map(({ longest }) => longest))} min`,
  ];
}

console.log('Decoding 200,000 real flights into shared columns, and computing their delays on two threads');
const hours = await delayStatistics(source, (format) => console.log(`  ${format}: equal to a plain TypedArray loop`));
const periods = [0, 6, 12, 18].map((from) => line(`${from}:00 to ${from + 5}:59`, hours.slice(from, from + 6)));
console.log(
  `\n${table([['Departure', 'Flights', 'Mean delay', '15 min late', 'Longest'], ...periods, line('All', hours)])}\n`,
);

console.log('Timing the cases in turns, after checking its result. This takes about a minute.\n');
const plan = planOf(GROUPS.filter(({ id }) => COMPARISONS.test(id)).map(shortened));
const run = await printRun(plan, { mode: 'quick' });
console.log(`${UNLIKE_NOTE}\n${tallyText(standingsOf(run))}.\n${runText(run)}`);
console.log('`npm run bench` runs every suite, and `npm run dashboard` draws the results.');
if (run.failures.length > 0) {
  console.error(failuresText(run));
  process.exitCode = 1;
}
