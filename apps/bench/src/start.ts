import { inputFolder, prepareInputs } from './main-job/inputs.js';
import { mainJobReport } from './main-job/report.js';
import { showStatus } from './report/terminal.js';

console.log('Mean delay by airport, from three million US flights of 2001');
try {
  const folder = inputFolder();
  const onStatus = (text: string) => showStatus(`  ${text}…`);
  const report = await mainJobReport(folder, await prepareInputs(folder, onStatus), onStatus);
  showStatus('');
  console.log(`\n${report}`);
} catch (error) {
  showStatus('');
  console.error((error as Error).message);
  process.exitCode = 1;
}
