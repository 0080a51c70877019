import { describeContract } from '@byteloom/contract';
import { json, ndjson } from '../src/index.js';

describeContract(json);
// Only the framing differs, so nested types need no second run.
describeContract(ndjson, { options: { nonFinite: 'literal' }, containers: ['nullable'] });
