import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inputOf } from '../codecs/cases.js';
import type { Source } from '../codecs/data.js';
import { faster, like, type Case, type Group, type Trial } from '../plan.js';
import type { CaseInfo } from '../results/format.js';
import { assertSame } from '../same.js';
import { moduleFile, moduleFolder, peerFile, PROTO } from './files.js';
import { STATIC_PEERS, SUBJECT, type StaticPeer } from './speed.js';

const ID = 'modules/protobuf/first-call';

/** A whole program around `steps`, which times them. Node's own start is left out, as it is the same for all. */
const programOf = (steps: string) => `const bytes = Buffer.from(process.argv[2], 'hex');
const start = performance.now();
${steps}
const time = performance.now() - start;
console.log(JSON.stringify({ time, row: { ...row } }));
`;

const importing = (file: string) =>
  `const { RowCodec } = await import(${JSON.stringify(pathToFileURL(file))});\nconst row = RowCodec.decode(bytes);`;

/** From nothing to the first decoded message. Each call is a new process. */
export function firstCallGroup(source: Source): Group {
  const input = inputOf(source, 'protobuf', SUBJECT);

  function caseOf(name: string, info: Omit<CaseInfo, 'id'>, steps: () => Promise<string>): Case {
    return {
      id: `${ID}/${name}`,
      ...info,
      prepareInput: () => Promise.all([steps(), input.messages()]),
      async open() {
        const file = join(moduleFolder(), `first-call-${name}.mjs`);
        writeFileSync(file, programOf(await steps()));
        const message = Buffer.from((await input.messages())[0]!).toString('hex');
        const trial: Trial<{ time: number; row: unknown }> = {
          run: () => JSON.parse(execFileSync(process.execPath, [file, message], { encoding: 'utf8' })),
          timeOf: ({ time }) => time,
          items: 1,
          check: async ({ row }) => assertSame(row, (await input.someRows())[0]),
        };
        return trial;
      },
    };
  }

  const subject = caseOf('byteloom', { label: 'Byteloom, generated module', role: 'byteloom' }, async () =>
    importing(await moduleFile('protobuf', false)),
  );
  const parsing = caseOf('protobufjs', { label: 'protobufjs, parsing its .proto', role: 'peer' }, async () => {
    const type = `protobuf.parse(${JSON.stringify(PROTO)}).root.lookupType('Row')`;
    return `const { default: protobuf } = await import('protobufjs');\nconst row = ${type}.decode(bytes);`;
  });
  const statics = (Object.keys(STATIC_PEERS) as StaticPeer[]).map((name) =>
    caseOf(name, { label: STATIC_PEERS[name], role: 'peer' }, async () => importing(peerFile(name))),
  );
  const peers = [parsing, ...statics];
  const title = 'Importing a protobuf codec and decoding one message, in a new process';
  return {
    id: ID,
    suite: 'modules',
    title,
    subject,
    rivals: peers.map(like),
    targets: [faster(1, ...peers.map(({ id }) => id))],
  };
}
