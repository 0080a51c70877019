import { fromHex, toHex } from '@byteloom/core';
import { writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, it } from 'vitest';
import { parseCSharp } from '../src/index.js';
import { codecs, plain } from '../test/support.js';
import { generate, USINGS } from './structs/generate.js';
import { HARNESS, trade } from './structs/trade.js';
import { build } from './support.js';

const [runs, seed] = [Number(process.env.STRUCT_RUNS ?? 50), Number(process.env.STRUCT_SEED ?? 1)];
const autoCharSet = process.platform === 'win32' ? 'unicode' : 'ansi';

function outcome<T>(step: () => T): T | string {
  try {
    return step();
  } catch (error) {
    return `${error}`;
  }
}

it.each(['marshal', 'memory', 'binary-writer'] as const)(
  'trades random types with .NET in the %s layout',
  { timeout: 120_000 + 500 * runs },
  (layout) => {
    const cases = generate(layout, runs, seed);
    const codecsOf = (source) => codecs(parseCSharp(`${USINGS}\n${source}`).Root, { layout, autoCharSet });
    const written = cases.map(({ source, value }) =>
      [0, 1].map((path) => outcome(() => toHex(codecsOf(source)[path].encode(value)))),
    );
    const answers = trade(
      cases,
      written.map(([hex]) => (/^[\da-f]*$/.test(hex) ? hex : '')),
    );

    const disagreements = cases.flatMap(({ source, value }, k) => {
      const { hex, verdict } = answers[k];
      const read = outcome(() =>
        codecsOf(source).flatMap((codec) => [codec.decode(fromHex(hex)), codec.decodeTable(fromHex(hex)).get(0)]),
      );
      const agreed =
        verdict === 'ok' && written[k].every((ours) => ours === hex) && isDeepStrictEqual(read, Array(4).fill(value));
      return agreed
        ? []
        : [
            {
              source,
              verdict,
              dotnet: hex,
              written: written[k],
              read: JSON.stringify(plain(read)),
              value: JSON.stringify(plain(value)),
            },
          ];
    });
    console.log(`${layout}: ${runs} values of ${cases.reduce((sum, { types }) => sum + types, 0)} types, seed ${seed}`);
    expect(disagreements.sort((a, b) => a.source.length - b.source.length).slice(0, 3)).toEqual([]);

    if (!process.env.STRUCT_RECORD) return;
    const sample = cases.map(({ source, value }, k) => ({ source, hex: answers[k].hex, value: plain(value) }));
    const lines = sample.filter(({ source, hex }) => source.length + hex.length < 1000).slice(0, 20);
    writeFileSync(
      new URL(`../test/recorded/${layout}.ndjson`, import.meta.url),
      lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
    );
  },
);

it('reads text with no terminator, a live address and an unset DateTime as .NET does', () => {
  const source = `${USINGS}
    struct Narrow { [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 4)] public string Text; }
    [StructLayout(LayoutKind.Sequential, CharSet = CharSet.Unicode)]
    struct Wide { [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 2)] public string Text; }
    struct Pointing { public byte Before; public string Text; public DateTime After; }
    struct Holding { public byte Before; public Microsoft.Win32.SafeHandles.SafeFileHandle File; public short After; }`;
  const main = `${USINGS}
    Console.WriteLine(Harness.FromMarshalled<Narrow>("abcd"u8.ToArray()).Text);
    Console.WriteLine(Harness.FromMarshalled<Wide>([97, 0, 98, 0]).Text);
    var bytes = Harness.ToMarshalled(new Pointing { Before = 1, Text = "far" });
    var address = BitConverter.ToInt64(bytes, (int)Marshal.OffsetOf<Pointing>("Text"));
    Console.WriteLine($"{Convert.ToHexString(bytes)} {address} {Marshal.PtrToStringAnsi((nint)address)}");
    Console.WriteLine(Harness.FromMarshalled<Pointing>(bytes).After.ToString("yyyy-MM-dd"));
    // Only P/Invoke marshals a SafeHandle.
    [DllImport("libc")] static extern nint memcpy([Out] byte[] to, in Holding from, nint size);
    var held = new byte[Marshal.SizeOf<Holding>()];
    memcpy(held, new Holding { Before = 1, File = new(77, false), After = 2 }, held.Length);
    Console.WriteLine(Convert.ToHexString(held));`;
  const program = build({ 'Harness.cs': HARNESS, 'Types.cs': source, 'Main.cs': main });
  const [narrow, wide, hex, address, target, unset, handle] = program.run().split(/\s+/);
  const decode = (name, bytes) => codecs(parseCSharp(source)[name], { layout: 'marshal' })[0].decode(fromHex(bytes));
  expect([decode('Narrow', '61626364').Text, decode('Wide', '61006200').Text]).toEqual([narrow, wide]);
  expect(decode('Holding', handle)).toEqual({ Before: 1, File: 77n, After: 2 });
  expect(target).toBe('far');
  expect(decode('Pointing', hex)).toEqual({ Before: 1, Text: BigInt(address), After: new Date(unset) });
});
