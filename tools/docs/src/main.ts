// Checks the samples of the given pages: node tools/docs/dist/main.js docs/tables.md
import { resolve } from 'node:path';
import { extractSamples, runSample, typeErrors } from './samples.js';

const samples = process.argv.slice(2).flatMap((page) => extractSamples(resolve(page)));
const faults = typeErrors(samples);
for (const sample of samples.filter(({ runs }) => runs)) {
  await runSample(sample).catch((error: Error) => faults.push(`${sample.place}: ${error.message}`));
}
console.log([...faults, `${samples.length} samples, ${faults.length} faults`].join('\n'));
process.exitCode = faults.length > 0 ? 1 : 0;
