import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ROOT } from '../src/workspace.js';

export const FORMATS = ['msgpack', 'protobuf', 'csharp', 'json'];

const SOURCE = `[MessagePackObject, ProtoContract]
public struct Flight {
  [Key(0), ProtoMember(1)] public int Delay;
  [Key(1), ProtoMember(2)] public double Time;
  [Key(2), ProtoMember(3), MarshalAs(UnmanagedType.ByValTStr, SizeConst = 4)] public string Origin;
}
[MessagePackObject, ProtoContract]
public struct Unwanted { [Key(0), ProtoMember(1)] public Guid UnwantedId; [Key(1), ProtoMember(2)] public Gate At; }
public enum Gate { UnwantedGate }`;

export const FLIGHT = { Delay: 1, Time: 0.5, Origin: 'SFO' };

/** FLIGHT in each format, from its specification. */
export const BYTES = {
  msgpack: '93 01 cb3fe0000000000000 a353464f',
  protobuf: '0801 11000000000000e03f 1a0353464f',
  csharp: '0100000000000000 000000000000e03f 53464f0000000000',
  json: Buffer.from('{"Delay":1,"Time":0.5,"Origin":"SFO"}').toString('hex'),
};

// Inside the checkout, where a module finds the packages.
const parent = join(ROOT, 'node_modules/.cache');
mkdirSync(parent, { recursive: true });
export const folder = mkdtempSync(join(parent, 'byteloom-modules-'));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, 'Flight.cs'), SOURCE);

/** Runs `byteloom generate`, and gives the module's path as a literal. */
export function generated(format: string, ...flags: string[]): string {
  const file = join(folder, `${format}${flags.join('')}.mjs`);
  const command = [join(ROOT, 'apps/cli/bin/byteloom.js'), 'generate', 'Flight.cs', '-f', format, '-o', file, ...flags];
  execFileSync(process.execPath, command, { cwd: folder, stdio: 'pipe' });
  return JSON.stringify(file);
}

/**
 * The source of a function that says what a codec does with FLIGHT. A getter sees who reads the row, and a generated
 * function is named after its record.
 */
export const TRIAL = `(codec) => {
  let fault, caller;
  const bytes = codec.encode({ ...${JSON.stringify(FLIGHT)}, get Delay() { caller = new Error().stack.split('\\n')[2]; return 1; } });
  try { codec.decode(bytes.subarray(0, 4)); } catch (error) { fault = error.name; }
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  const delays = [...codec.decodeTable(codec.encodeTable([codec.decode(bytes)]), { columns: ['Delay'] }).column('Delay').values];
  return { hex, row: codec.decode(bytes), delays, fault, isFast: /^[^(]*Flight/.test(caller) };
}`;

/** What TRIAL gives. */
export const outcomeOf = (format: string, isFast = true) => ({
  hex: BYTES[format].replaceAll(' ', ''),
  row: FLIGHT,
  delays: [1],
  fault: 'ByteloomError',
  isFast,
});
