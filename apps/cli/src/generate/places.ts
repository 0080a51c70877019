import type { Hints } from '@byteloom/core';
import { sep } from 'node:path';

/** The hints whose text starts with a place. */
const PROBLEMS = ['problem', 'unplaced'];

/**
 * The C# importer's hints say where a field or a problem is, by the path that the command was given. This makes those
 * paths relative to `folders`, so that the module is the same on every machine. Places only word errors, so those of
 * other formats than the module's go, and moving a line leaves the module as it is.
 */
export function portableHints(folders: readonly string[], moduleFormat: string): (hints: Hints) => Hints {
  const prefixes = folders
    .map((folder) => (folder.endsWith(sep) ? folder : folder + sep))
    .sort((a, b) => b.length - a.length)
    .map((prefix) => prefix.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const place = new RegExp(`(?<=^|[\\s(])(?:${prefixes.join('|')})([^:]*\\.cs:\\d)`, 'gi');
  function portable(value: unknown, dropsPlace: boolean): unknown {
    if (typeof value !== 'string') return value;
    const text = value.replace(place, (_, rest: string) => rest.replaceAll(sep, '/'));
    return dropsPlace ? text.replace(/^[^:]*\.cs:\d+: /i, '') : text;
  }

  return (hints) => {
    const formats = Object.entries(hints).flatMap(([format, own]) => {
      const isOther = format !== moduleFormat;
      const kept = Object.entries(own)
        .filter(([hint]) => !(isOther && format === 'csharp' && hint === 'source'))
        .map(([hint, value]) => [hint, portable(value, isOther && PROBLEMS.includes(hint))]);
      const isEmptied = kept.length === 0 && Object.keys(own).length > 0;
      return isEmptied ? [] : [[format, Object.fromEntries(kept)]];
    });
    return Object.fromEntries(formats) as Hints;
  };
}
