import { describeContract } from '@byteloom/contract';
import { csv } from '../src/index.js';

describeContract(csv, { generates: true });
describeContract(csv, {
  title: 'csv as Excel saves it',
  options: { delimiter: ';', newline: 'crlf', bom: true },
  containers: ['nullable'],
});
