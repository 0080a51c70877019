import type { Hints } from '@byteloom/core';
import { sep } from 'node:path';

/**
 * The C# importer's hints say where a field or a problem is, by the path that the command was given. This makes those
 * paths relative to `folders`, so that the module is the same on every machine. `source` only words the errors of
 * struct layouts, so unless `keepsSource` it goes, and moving a line leaves the module as it is.
 */
export function portableHints(folders: readonly string[], keepsSource: boolean): (hints: Hints) => Hints {
  const prefixes = folders
    .map((folder) => (folder.endsWith(sep) ? folder : folder + sep))
    .sort((a, b) => b.length - a.length)
    .map((prefix) => prefix.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const place = new RegExp(`(?<=^|[\\s(])(?:${prefixes.join('|')})([^:]*\\.cs:\\d)`, 'gi');
  const portable = (value: unknown) =>
    typeof value === 'string' ? value.replace(place, (_, rest: string) => rest.replaceAll(sep, '/')) : value;

  return (hints) => {
    const formats = Object.entries(hints).flatMap(([format, own]) => {
      const kept = Object.entries(own).filter(([hint]) => keepsSource || format !== 'csharp' || hint !== 'source');
      const isEmptied = kept.length === 0 && Object.keys(own).length > 0;
      return isEmptied ? [] : [[format, Object.fromEntries(kept.map(([hint, value]) => [hint, portable(value)]))]];
    });
    return Object.fromEntries(formats) as Hints;
  };
}
