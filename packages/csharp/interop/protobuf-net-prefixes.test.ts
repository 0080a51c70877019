// SAVE_SAMPLES=1 saves what protobuf-net writes, for `npm test`.
import { readFileSync, writeFileSync } from 'node:fs';
import { t, toHex } from '@byteloom/core';
import { protobuf } from '@byteloom/protobuf';
import { expect, it } from 'vitest';
import { build } from './support.js';

const SAMPLES = new URL('../../protobuf/test/protobuf-net-prefixes.json', import.meta.url);

const SOURCE = `using System; using System.Collections.Generic; using System.IO; using System.Linq; using ProtoBuf;
  var stream = new MemoryStream();
  var rows = new List<Row> { new() { Id = 150, Name = "é" }, new(), new() { Id = -1, Name = new string('x', 300) } };
  if (args[0] == "Group") Serializer.Serialize(stream, new Groups { Rows = rows });
  else if (args.Length == 1) foreach (var row in rows) Serializer.SerializeWithLengthPrefix(stream, row, Enum.Parse<PrefixStyle>(args[0]), 0);
  else foreach (var row in Serializer.DeserializeItems<Row>(new MemoryStream(Convert.FromHexString(args[1])), Enum.Parse<PrefixStyle>(args[0]), 0))
    Console.Write($"{row.Id}:{row.Name?.Length} ");
  Console.Write(Convert.ToHexStringLower(stream.ToArray()));
  [ProtoContract] class Row { [ProtoMember(1)] public int Id; [ProtoMember(2)] public string Name; }
  [ProtoContract] class Groups { [ProtoMember(1, DataFormat = DataFormat.Group)] public List<Row> Rows; }`;

const STYLES = { u32le: 'Fixed32', u32be: 'Fixed32BigEndian', delimited: 'Base128' } as const;

it('agrees with protobuf-net on each PrefixStyle, and on rows as groups', { timeout: 300_000 }, () => {
  const { run } = build({ 'Main.cs': SOURCE }, ['protobuf-net']);
  const written = Object.fromEntries([...Object.values(STYLES), 'Group'].map((style) => [style, run([style])]));
  if (process.env.SAVE_SAMPLES) writeFileSync(SAMPLES, `${JSON.stringify(written, null, 2)}\n`);
  expect(written).toEqual(JSON.parse(readFileSync(SAMPLES, 'utf8')));

  const rows = [0, 7, -70_000].map((id) => ({ id, name: 'y'.repeat(Math.abs(id) / 7) }));
  for (const framing of ['u32le', 'u32be', 'delimited'] as const) {
    const bytes = protobuf.codec(t.struct({ id: t.i32, name: t.string }), { framing }).encodeTable(rows);
    expect(run([STYLES[framing], toHex(bytes)])).toBe('0: 7:1 -70000:10000 ');
  }
});
