import { refuse } from '../model/refuse.js';
import { builtInFile } from './built-in.js';
import type { ProtoFile } from './descriptor.js';

/** Where imported files come from. */
export interface Finder {
  /** The file, or nothing. The same file must have the same name, however it was imported. */
  find(path: string, importer: ProtoFile): ProtoFile | undefined;
  /** What to do about a missing one. */
  readonly advice: string;
}

/** The files and all that they import, each once and after its own imports. */
export function withImports(entries: readonly ProtoFile[], { find, advice }: Finder): ProtoFile[] {
  const files: ProtoFile[] = [];
  const seen = new Set<string>();
  function visit(file: ProtoFile): void {
    if (seen.size === seen.add(file.name).size) return;
    for (const path of [...file.imports, ...(file.weakImports ?? [])]) {
      const imported = find(path, file) ?? builtInFile(path);
      if (imported) visit(imported);
      else if (file.imports.includes(path)) throw refuse(`${file.name}: cannot find the import "${path}"`, advice);
    }
    files.push(file);
  }
  entries.forEach(visit);
  return files;
}
