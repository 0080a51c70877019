import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ByteWriter, t } from '@byteloom/core';
import { expect, it, onTestFinished } from 'vitest';
import { csharp, parseCSharp } from '../src/index.js';
import { build } from './support.js';

it('reads what a C# program sends over a socket, and answers so that it agrees', async () => {
  const source = readFileSync(join(import.meta.dirname, 'Peer.cs'), 'utf8');
  const { Marshalled, InMemory, Written } = parseCSharp(source);
  const codecs = [
    csharp.codec(Marshalled),
    csharp.codec(InMemory, { layout: 'memory' }),
    csharp.codec(Written, { layout: 'binary-writer' }),
    csharp.codec(t.vector(t.f64)),
  ];
  const program = build({ 'Peer.cs': source });
  const received = [];
  const server = createServer((socket) => {
    let pending = Buffer.alloc(0);
    socket.on('data', (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      if (pending.length < 4 || pending.length < 4 + pending.readInt32LE()) return;
      const codec = codecs[received.length];
      const value = codec.decode(pending.subarray(4));
      received.push(value);
      pending = Buffer.alloc(0);
      const answer = codec.encode('Count' in value ? { ...value, Count: 2n * value.Count } : value.map((x) => 2 * x));
      socket.write(new ByteWriter().i32(answer.length).bytes(answer).toBytes());
    });
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { stdout } = await promisify(execFile)('dotnet', [program.path, `${server.address().port}`], {
    timeout: 50_000,
  });
  expect(stdout).toBe('marshal ok\nmemory ok\nbinary-writer ok\nBlockCopy ok\n');
  const [Id, At] = ['00112233-4455-6677-8899-aabbccddeeff', new Date('2001-02-03T04:05:06.789Z')];
  expect(received).toEqual([
    {
      Mode: 5,
      Count: -5000000000n,
      Live: true,
      Name: 'Жук',
      Path: [
        { X: 1, Y: 2 },
        { X: 3, Y: -4.5 },
      ],
      Id,
      Price: '-3.140',
    },
    { Live: true, Letter: '€', Count: 21n, At, Lap: 15_000_000n, Tyres: Int16Array.of(0, 0, -7) },
    { Name: 'é'.repeat(100), Letter: '€', Count: 4n, Price: '-79228162514264337593543950334', At, Id },
    Float64Array.of(1.5, -Math.PI),
  ]);
});
