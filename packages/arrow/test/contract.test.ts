import { describeContract } from '@byteloom/contract';
import { arrow } from '../src/index.js';

describeContract(arrow, { title: 'an Arrow file' });
describeContract(arrow, {
  title: 'an Arrow stream',
  options: { framing: 'stream', ticks: 'int64', enums: 'name' },
  containers: ['nullable'],
});
