import { expect, it } from 'vitest';
import { bundle } from '../src/bundle.js';

const packagesIn = ({ files }) =>
  [...new Set(files.flatMap((file) => /^packages\/(\w+)/.exec(file)?.[1] ?? []))].sort();

it.each(['msgpack', 'protobuf', 'csharp', 'json', 'csv', 'arrow', 'tasks', 'sendable'])(
  'bundles %s for browsers with core and no other package',
  (name) => {
    expect(packagesIn(bundle(`export * from '@byteloom/${name}';`))).toEqual(['core', name].sort());
  },
);
