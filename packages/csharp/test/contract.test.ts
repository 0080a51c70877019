import { ALL_CONTAINERS, ALL_LEAVES, describeContract } from '@byteloom/contract';
import { csharp } from '../src/index.js';

const except = (...kinds) => ALL_LEAVES.filter(({ kind }) => !kinds.includes(kind));
const containers = ['struct', 'fixed list', 'fixed vector'] as const;

describeContract(csharp, { title: 'bw', options: { layout: 'binary-writer' }, leaves: except('any').filter(l=>l.unit!=='ns'), containers: ALL_CONTAINERS });
describeContract(csharp, { title: 'mem', options: { layout: 'memory' }, leaves: except('any','string','bytes').filter(l=>l.unit!=='ns'), containers });
describeContract(csharp, { title: 'mar', options: { layout: 'marshal', byteOrder:'big' }, leaves: except('any','string','bytes').filter(l=>l.unit!=='ns'&&!(l.kind==='timestamp'&&l.unit!=='ms')), containers });
