import { describeContract } from '@byteloom/contract';
import { protobuf } from '../src/index.js';
import { hintedSchemas, leaves } from './schemas.js';

describeContract(protobuf, { leaves, refined: true });
describeContract(protobuf, {
  title: 'delimited protobuf with hints',
  options: { framing: 'delimited' },
  schemas: hintedSchemas,
});
// Only the framing differs, so nested types need no further run.
describeContract(protobuf, { title: 'gRPC', options: { framing: 'grpc' }, leaves, containers: ['nullable'] });
