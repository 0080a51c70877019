import { ByteloomError, describe } from '../errors.js';
import type { Format } from './format.js';

/** A fixed set of formats. It is a value: nothing is ever registered for the whole process. */
export interface Registry {
  readonly formats: readonly Format[];
  /** The format of that name, in any letter case. */
  get(name: string): Format;
  /** The format that claims the file's extension. */
  forFile(path: string): Format;
  /** A new registry with more formats. A later format wins a name or an extension. */
  with(...formats: Format[]): Registry;
}

function checkFormat(format: Format): Format {
  const { name, extensions, codec } = format ?? {};
  const listed = Array.isArray(extensions) && extensions.every((text) => typeof text === 'string' && text[0] === '.');
  if (typeof name === 'string' && listed && typeof codec === 'function') return format;
  const problem = `expected a format with a name, extensions such as ['.bin'] and a codec, found ${describe(format)}`;
  throw new ByteloomError('argument', problem);
}

/** Finds formats by name or by file extension. Of two with one name, the later one counts. */
export function createRegistry(given: Iterable<Format>): Registry {
  const byName = new Map<string, Format>();
  for (const format of given) {
    byName.delete(checkFormat(format).name.toLowerCase());
    byName.set(format.name.toLowerCase(), format);
  }
  const formats = Object.freeze([...byName.values()]);

  function found(format: Format | undefined, problem: string): Format {
    if (format) return format;
    const known = formats.map(({ name, extensions }) => `${name} (${extensions.join(' ')})`).join(', ');
    throw new ByteloomError('argument', problem, { advice: `The formats are ${known || 'none'}.` });
  }

  return Object.freeze({
    formats,
    get: (name) => found(byName.get(name.toLowerCase()), `there is no format ${describe(name)}`),
    forFile(path) {
      const claims = ({ extensions }: Format) =>
        extensions.some((end) => path.toLowerCase().endsWith(end.toLowerCase()));
      return found(formats.findLast(claims), `no format has the extension of ${describe(path)}`);
    },
    with: (...more) => createRegistry([...formats, ...more]),
  } satisfies Registry);
}
