import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bundle } from '../src/bundle.js';
import { FORMATS, generated, outcomeOf, TRIAL } from './generated.js';

/** Tries each module's codec where Node forbids eval. */
function tried(...modules: string[]) {
  const program = `const modules = await Promise.all([${modules}].map((file) => import(file)));
    console.log(JSON.stringify(modules.map(({ FlightCodec }) => (${TRIAL})(FlightCodec))));`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  const { stdout, stderr } = spawnSync(process.execPath, flags, { encoding: 'utf8' });
  return { outcomes: stdout && JSON.parse(stdout), stderr };
}

it('runs modules of another code version on the plain path, with one warning in all', () => {
  const formats = ['msgpack', 'protobuf'];
  const modules = formats.map((format) => generated(format, '--tables', '--type', 'Flight'));
  for (const file of modules.map((literal) => JSON.parse(literal))) {
    writeFileSync(file, readFileSync(file, 'utf8').replace(/written: "/, '$&older'));
  }
  expect(tried(...modules)).toEqual({
    outcomes: formats.map((format) => outcomeOf(format, false)),
    stderr: expect.stringMatching(/^.*Run byteloom generate again\.\n$/),
  });
});

describe.each(FORMATS)('a generated %s module', (format) => {
  it('runs its own code where Node forbids eval', () => {
    expect(tried(generated(format, '--tables'))).toEqual({ outcomes: [outcomeOf(format)], stderr: '' });
  });

  it('costs at most 18 kB gzipped for one type, without the others, the tables or the generator', () => {
    const { text, gzipped, files } = bundle(`export { FlightCodec } from ${generated(format)};`);
    expect(text).toContain('Origin');
    expect(text).not.toMatch(/Unwanted|new Function/);
    expect(files.filter((file) => /\/table\/|generate\/code\.js/.test(file))).toEqual([]);
    expect(gzipped).toBeLessThanOrEqual(18_000);
  });
});
