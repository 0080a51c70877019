// npm run fuzz -- [PARSER...] [--seconds 60] [--seed N] [--replay]
import { parseArgs } from 'node:util';
import { fuzz } from './run.js';
import { TARGETS } from './targets.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '60' }, seed: { type: 'string' }, replay: { type: 'boolean' } },
});
const known = Object.keys(TARGETS);
const seed = Number(values.seed ?? Math.floor(Math.random() * 1e9));
const seconds = Number(values.seconds);
if (!positionals.every((name) => known.includes(name)) || !Number.isInteger(seed) || !(seconds > 0)) {
  console.error(`Expected a whole --seed, --seconds above zero, and parsers among: ${known.join(', ')}.`);
  process.exit(2);
}

for (const target of positionals.length > 0 ? positionals : known) {
  const { inputs, finding } = await fuzz({
    target,
    seed,
    seconds,
    cases: values.replay ? 1 : Infinity,
    verbose: values.replay,
  });
  console.log(`${target}: ${inputs} inputs from seed ${seed}, ${finding ? 'a fault' : 'no fault'}`);
  if (!finding) continue;
  console.log(`${finding.problem}\n${finding.input?.slice(0, values.replay ? Infinity : 2000) ?? ''}`);
  console.log(`Replay: npm run fuzz -- ${target} --seed ${finding.seed} --replay`);
  process.exitCode = 1;
}
