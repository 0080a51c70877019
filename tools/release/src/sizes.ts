// Prints the table in docs/install.md: npm run sizes
import { bundle } from './bundle.js';

const PROGRAMS = {
  core: ['t, Table', '*'],
  msgpack: ['msgpack'],
  protobuf: ['protobuf', '*'],
  csharp: ['csharp', '*'],
  json: ['*'],
  csv: ['*'],
  arrow: ['*'],
  parquet: ['*'],
  tasks: ['createPool'],
  sendable: ['Mutex', '*'],
};

const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(0)} kB`;

console.log('| Package | Imports | Minified | Gzipped |\n| --- | --- | --: | --: |');
for (const [name, choices] of Object.entries(PROGRAMS)) {
  for (const names of choices) {
    const { minified, gzipped } = bundle(`export ${names === '*' ? '*' : `{ ${names} }`} from '@byteloom/${name}';`);
    console.log(
      `| ${name} | ${names === '*' ? 'everything' : `\`${names}\``} | ${kilobytes(minified)} | ${kilobytes(gzipped)} |`,
    );
  }
}
