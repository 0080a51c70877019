import { meanDelays } from './delays.js';

const [path, format] = process.argv.slice(2);

if (path && (format === 'msgpack' || format === 'protobuf' || format === 'csharp')) {
  console.table((await meanDelays(path, format)).slice(0, 10));
} else {
  console.error('Usage: node main.js FILE msgpack|protobuf|csharp');
  process.exitCode = 2;
}
