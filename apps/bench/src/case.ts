// Measures one case on its own, for a profiler: node case.js ID [TIME] [WARMUP] [SAMPLES]
import { measure } from './measure.js';
import { probe } from './node/probe.js';
import { planOf } from './plan.js';
import { GROUPS } from './suites/all.js';

const [id, time = '3000', warmup = '500', samples = '5'] = process.argv.slice(2);
const subject = planOf(GROUPS).cases.find((candidate) => candidate.id === id);
const budget = { time: Number(time), warmup: Number(warmup), samples: Number(samples) };

if (subject && Object.values(budget).every((value) => value >= 0)) {
  console.log(JSON.stringify(await measure(subject, budget, probe)));
} else {
  console.error('Usage: node case.js ID [TIME_MS] [WARMUP_MS] [SAMPLES]. `node main.js list` shows the ids.');
  process.exitCode = 2;
}
