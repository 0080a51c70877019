import { describeContract } from '@byteloom/contract';
import { json, ndjson } from '../src/index.js';

describeContract(json);
describeContract(ndjson, { options: { nonFinite: 'literal' } });
