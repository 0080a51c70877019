import { describeContract } from '@byteloom/contract';
import { msgpack } from '../src/index.js';

describeContract(msgpack);
describeContract(msgpack, { title: 'msgpack in arrays', options: { framing: 'array', vectorLayout: 'bin' } });
describeContract(msgpack, { title: 'msgpack by position', options: { recordLayout: 'array' } });
describeContract(msgpack, {
  title: 'msgpack concatenated by position',
  options: { framing: 'concatenated', recordLayout: 'array' },
});
