import { ALL_LEAVES, describeContract } from '@byteloom/contract';
import frames from '../src/plugin/frames.js';

describeContract(frames, {
  leaves: ALL_LEAVES.filter(({ kind }) => !['any', 'bytes', 'enum', 'timestamp', 'duration'].includes(kind)),
  containers: ['nullable', 'struct', 'list', 'fixed list', 'vector', 'fixed vector'],
});
