import { fromHex, toHex } from '@byteloom/core';
import { expect, it } from 'vitest';
import { PACKET, workspace } from './support.js';

const PROJECT = {
  'src/Net/Packet.cs': PACKET,
  'src/Bad.cs': 'struct Bad { Missing A; }',
  'src/obj/Packet.cs': 'struct Packet { long Stale; }',
  'one.bin': Uint8Array.of(1, 0, 0, 0, 2, 0, 0, 0),
};
const CONTRACT = '[MessagePackObject] public struct P { [Key(0)] public int A; [IgnoreMember] public int B; }';

it('takes a folder wherever it takes a .cs file', async () => {
  const { run } = workspace(PROJECT);
  expect((await run('layout src --type Packet')).stdout).toContain('Packet: 8 bytes');
  expect((await run('schema src/ src/Bad.cs --type Packet --to c')).stdout).toContain('int32_t Value;');
  expect((await run('convert one.bin - --to csv --schema src --type Packet')).stdout).toMatch(/^Id,Value\s+1,2/);
  await expect(run('layout src --type Pack')).rejects.toThrow(/one of Packet\.$/);
  await expect(run('schema src --type Packet -o src/Bad.cs')).rejects.toThrow('would replace');
});

it('names only the file at fault', async () => {
  const { run } = workspace(PROJECT);
  await expect(run('layout src/Net/Packet.cs src/Bad.cs --type Bad')).rejects.toThrow(
    /^Bad\.A: src\/Bad\.cs:1: (?!.*Packet)/,
  );
  await expect(run('layout src/Bad.cs')).rejects.toThrow(/^Bad\.A: src\/Bad\.cs:1: /);
  await expect(run('layout src/Bad.cs Gone.cs')).rejects.toThrow(/^Gone\.cs: no such file/);
});

it('lays out a struct that has a contract, and names the flag for reading it', async () => {
  const { run } = workspace({ ...PROJECT, 'P.cs': CONTRACT });
  expect((await run('layout P.cs')).stdout).toContain('P: 8 bytes');
  expect((await run('schema P.cs --to c')).stdout).toContain('int32_t B;');
  await expect(run('convert one.bin - --to csv -s P.cs')).rejects.toThrow('--contracts none');
  expect((await run('convert one.bin - --to csv -s P.cs --contracts none')).stdout).toMatch(/^A,B\s+1,2/);
  await expect(run('layout P.cs --contracts json')).rejects.toThrow('It takes none, or some of');
});

it('reads unions and plain classes, and writes enums by name, when flags ask for it', async () => {
  const source = `[Union(3, typeof(Dot))] public interface IShape { }
    [MessagePackObject] public class Dot : IShape { [Key(0)] public int X; }
    [MessagePackObject] public class Drawing { [Key(0)] public IShape Shape; }
    public enum Mode { Off, On } public class Plain { public Mode Mode { get; set; } private int hidden; }`;
  // [[3, [7]]] and {"Mode": 1}
  const files = { 'a.cs': source, 'drawing.mpk': fromHex('9192039107'), 'plain.mpk': fromHex('81a44d6f646501') };
  const { run, bytes } = workspace(files);
  const drawing = await run('convert drawing.mpk - --to json --single -s a.cs -t Drawing --unions');
  expect(JSON.parse(drawing.stdout)).toEqual({ Shape: { Dot: { X: 7 } } });
  await run('convert plain.mpk out.mpk -s a.cs -t Plain --contracts contractless --out-enum-layout name');
  expect(toHex(bytes('out.mpk'))).toBe('81a44d6f6465a24f6e');
});

it('shows a marshalled string as its address', async () => {
  const { run } = workspace({
    ...PROJECT,
    'S.cs': 'struct S { [MarshalAs(UnmanagedType.LPStr)] string Name; int Id; }',
  });
  expect((await run('layout S.cs')).stdout).toMatch(/8 {2}Name +address of string/);
  expect((await run('convert one.bin - --to csv -s S.cs --pointer-size 4')).stdout).toMatch(/^Name,Id\s+1,2/);
});

it('writes back the addresses that a marshalled struct has in place of its strings', async () => {
  const struct = Buffer.from('1027000000000000' + '5000000000000000', 'hex');
  const { run, text, bytes } = workspace({ 'd.cs': 'struct D { string Name; int Port; }', 'd.bin': struct });
  await run('convert d.bin d.csv --schema d.cs --layout marshal --no-single');
  expect(text('d.csv')).toContain('10000,80');
  await run('convert d.csv back.bin --schema d.cs --layout marshal');
  expect(bytes('back.bin')).toEqual(struct);
});
