import { createRegistry, type Format, type Registry } from '@byteloom/core';
import type { CsvOptions } from '@byteloom/csv';
import { importModule } from './io/module.js';
import { about, count, note, refuse } from './messages.js';
import { shorten } from './print/value.js';

export type Options = Record<string, string | number | boolean>;

/** A format, with what only files call for. */
export interface FileFormat extends Format {
  /** Options for writing that an extension implies. */
  readonly implied?: Readonly<Record<string, Options>>;
  /** Where a table starts with its length: the options that write bare rows, and the bytes to put before them. */
  counted?(options: Options): { options: Options; header(rows: number): Uint8Array } | undefined;
}

interface BuiltIn {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Its schema languages, which are also their files' extensions. */
  readonly languages?: readonly string[];
  load(): Promise<FileFormat>;
}

/** What passes for a title may be data, so it is never left out in silence. */
function tellingTitles(format: Format<CsvOptions>): Format {
  function onTitle(text: string): void {
    const lines = text.split(/\r\n?|\n/);
    const first = JSON.stringify(shorten(lines[0]!, 40));
    note(
      `Left out ${count(lines.length, 'line')} above the header, from ${first}. --skip-lines says where the header is.`,
    );
  }
  return { ...format, codec: (schema, options) => format.codec(schema, { ...options, onTitle }) };
}

export const BUILT_IN: readonly BuiltIn[] = [
  {
    name: 'msgpack',
    extensions: ['.msgpack', '.mpk'],
    load: async () => ({
      ...(await import('@byteloom/msgpack')).msgpack,
      // One array is what other programs expect of a file, and a stream alone cannot know its length.
      counted: ({ framing, ...rest }) =>
        framing === 'concatenated'
          ? undefined
          : {
              options: { ...rest, framing: 'concatenated' },
              header(rows) {
                const header = Buffer.alloc(5, 0xdd);
                header.writeUInt32BE(rows, 1);
                return header;
              },
            },
    }),
  },
  {
    name: 'protobuf',
    extensions: ['.pb', '.binpb', '.protobuf'],
    languages: ['proto'],
    load: async () => (await import('@byteloom/protobuf')).protobuf,
  },
  {
    name: 'csharp',
    extensions: ['.bin', '.dat'],
    languages: ['cs', 'c', 'h'],
    async load() {
      const { csharp, printCSharp, printCHeader } = await import('@byteloom/csharp');
      return { ...csharp, exporters: { cs: printCSharp, c: printCHeader } };
    },
  },
  { name: 'json', extensions: ['.json', '.geojson'], load: async () => (await import('@byteloom/json')).json },
  { name: 'ndjson', extensions: ['.ndjson', '.jsonl'], load: async () => (await import('@byteloom/json')).ndjson },
  { name: 'csv', extensions: ['.csv'], load: async () => tellingTitles((await import('@byteloom/csv')).csv) },
  { name: 'tsv', extensions: ['.tsv', '.tab'], load: async () => tellingTitles((await import('@byteloom/csv')).tsv) },
  {
    name: 'arrow',
    extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
    load: async () => ({ ...(await import('@byteloom/arrow')).arrow, implied: { '.arrows': { framing: 'stream' } } }),
  },
];

const isFormat = (value: unknown): value is Format => typeof (value as Format)?.codec === 'function';

function loadPlugin(name: string): Promise<Format[]> {
  return about(name, async () => {
    const exported = Object.values(await importModule(name)).flat();
    const formats = createRegistry(exported.filter(isFormat)).formats;
    if (formats.length > 0) return [...formats];
    throw refuse('the module exports no format', 'A format is an object with a name, extensions and a codec.');
  });
}

/**
 * Every format, of which only those that the arguments mention are loaded, to keep start-up short. One cannot
 * be used without its name or extension, so the others are there only to be listed.
 */
export async function loadFormats(args: string[] | 'all', plugins: string[]): Promise<Registry> {
  const mentioned = ({ name, extensions, languages = [] }: BuiltIn) => {
    const endings = [...extensions, ...[name, ...languages].flatMap((word) => [`=${word}`, `.${word}`])];
    return args === 'all' || args.some((arg) => endings.some((end) => `=${arg.toLowerCase()}`.endsWith(end)));
  };
  const builtIn = BUILT_IN.map(async (entry): Promise<Format> => {
    const { name, extensions } = entry;
    if (mentioned(entry)) return { ...(await entry.load()), extensions };
    return {
      name,
      extensions,
      codec() {
        throw refuse(`the format ${name} must be named with --from or --to`);
      },
    };
  });
  return createRegistry((await Promise.all([...builtIn, ...plugins.map(loadPlugin)])).flat());
}

/** The format that a flag names, or else the one that the file's extension does. */
export function formatFor(registry: Registry, path: string, name: string | undefined, flag: string): FileFormat {
  if (name !== undefined) return registry.get(name);
  try {
    return registry.forFile(path);
  } catch {
    const known = registry.formats.map((format) => format.name).join(', ');
    throw refuse(
      `the format cannot be told from ${path === '-' ? 'a pipe' : 'the extension'}`,
      `Pass ${flag} with one of ${known}.`,
    );
  }
}
