import { readFileSync } from 'node:fs';
import { build } from '../support.js';
import { USINGS, type Case } from './generate.js';

export const HARNESS = readFileSync(new URL('Harness.cs', import.meta.url), 'utf8');

const METHODS = { marshal: 'Marshalled', memory: 'InMemory', 'binary-writer': 'Streamed' };

/** Builds all the cases into one program, and gives it our hex for each. It answers with its own, and a verdict on ours. */
export function trade(cases: readonly Case[], ours: readonly string[]): { hex: string; verdict: string }[] {
  const namespaces = cases.map(
    ({ layout, source, visit }, k) => `namespace N${k} {\n${source}
      static unsafe class Case {
        public static void Run() => Harness.${METHODS[layout]}<Root>((root, v) => { ${visit} return root; });
      }
    }`,
  );
  const main = cases.map((_, k) => `N${k}.Case.Run();`).join('\n');
  const program = build({ 'Harness.cs': HARNESS, 'Cases.cs': [USINGS, main, ...namespaces].join('\n') });
  const lines = program.run([], `${ours.join('\n')}\n`).split(/\r?\n/, cases.length);
  return lines.map((line) => line.split('\t')).map(([hex, verdict]) => ({ hex, verdict }));
}
