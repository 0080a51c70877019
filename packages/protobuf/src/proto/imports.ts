import { refuse } from '../model/refuse.js';
import { builtInFile } from './built-in.js';
import type { LinkedFile, ProtoFile } from './descriptor.js';

/** Where imported files come from. */
export interface Finder {
  /** The file, or nothing. The same file must have the same name, however it was imported. */
  find(path: string, importer: ProtoFile): ProtoFile | undefined;
  /** What to do about a missing one. */
  readonly advice: string;
}

/** The files and all that they import, each once and after its own imports. */
export function withImports(entries: readonly ProtoFile[], { find, advice }: Finder): LinkedFile[] {
  const files: LinkedFile[] = [];
  /** For each file begun, the files that importing it makes visible. */
  const exported = new Map<string, Set<string>>();
  function visit(file: ProtoFile): ReadonlySet<string> {
    if (exported.has(file.name)) return exported.get(file.name)!;
    const [visible, passedOn] = [new Set([file.name]), new Set([file.name])];
    exported.set(file.name, passedOn);
    for (const { path, kind } of file.imports) {
      const imported = find(path, file) ?? builtInFile(path);
      if (!imported && kind !== 'weak') throw refuse(`${file.name}: cannot find the import "${path}"`, advice);
      for (const name of imported ? visit(imported) : []) {
        visible.add(name);
        if (kind === 'public') passedOn.add(name);
      }
    }
    files.push({ ...file, visible });
    return passedOn;
  }
  entries.forEach(visit);
  return files;
}
