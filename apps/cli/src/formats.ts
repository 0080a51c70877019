import { createRegistry, type Format, type Registry } from '@byteloom/core';
import { BUILT_IN, type BuiltIn, type FileFormat } from './built-in.js';
import { innerName } from './io/compression.js';
import { importModule } from './io/module.js';
import { about, refuse } from './messages.js';

export { BUILT_IN, type FileFormat, type Options } from './built-in.js';

const load = async (entry: BuiltIn): Promise<FileFormat> => ({ ...(await entry.load()), extensions: entry.extensions });

const isFormat = (value: unknown): value is Format => typeof (value as Format)?.codec === 'function';

function loadPlugin(name: string): Promise<Format[]> {
  return about(name, async () => {
    const exported = Object.values(await importModule(name)).flat();
    const formats = createRegistry(exported.filter(isFormat)).formats;
    if (formats.length > 0) return [...formats];
    throw refuse('the module exports no format', 'A format is an object with a name, extensions and a codec.');
  });
}

/** Stand-ins for the formats that are not loaded yet. */
const unloaded = new WeakMap<Format, BuiltIn>();

/** Every format, of which only those that the arguments mention are loaded, to keep start-up short. */
export async function loadFormats(args: string[] | 'all', plugins: string[]): Promise<Registry> {
  const mentioned = ({ name, extensions, languages = [] }: BuiltIn) => {
    const endings = [...extensions, ...[name, ...languages].flatMap((word) => [`=${word}`, `.${word}`])];
    return args === 'all' || args.some((arg) => endings.some((end) => `=${innerName(arg)}`.endsWith(end)));
  };
  const builtIn = BUILT_IN.map(async (entry): Promise<Format> => {
    if (mentioned(entry)) return load(entry);
    const { name, extensions } = entry;
    const standIn: Format = {
      name,
      extensions,
      codec() {
        throw refuse(`the format ${name} must be named with --from or --to`);
      },
    };
    unloaded.set(standIn, entry);
    return standIn;
  });
  return createRegistry((await Promise.all([...builtIn, ...plugins.map(loadPlugin)])).flat());
}

function claiming(registry: Registry, path: string): Format | undefined {
  try {
    return registry.forFile(innerName(path));
  } catch {
    return undefined;
  }
}

/** The format that a flag names, or else the one that the file's extension does, or that of the name from `look`. */
export async function formatFor(
  registry: Registry,
  path: string,
  name: string | undefined,
  flag: string,
  look?: () => Promise<string | undefined>,
): Promise<FileFormat> {
  const format =
    name === undefined ? (claiming(registry, path) ?? claiming(registry, (await look?.()) ?? '')) : registry.get(name);
  if (format) return unloaded.has(format) ? load(unloaded.get(format)!) : format;
  const known = registry.formats.map((each) => each.name).join(', ');
  throw refuse(
    `the format cannot be told from ${path === '-' ? 'a pipe' : 'the extension'}`,
    `Pass ${flag} with one of ${known}.`,
  );
}
