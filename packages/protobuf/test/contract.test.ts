import { ALL_LEAVES, describeContract } from '@byteloom/contract';
import { protobuf } from '../src/index.js';

describeContract(protobuf, { leaves: ALL_LEAVES.filter(({ kind }) => kind !== 'any') });
