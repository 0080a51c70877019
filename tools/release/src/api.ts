import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './workspace.js';

const OPTIONS: ts.CompilerOptions = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext, types: [] };
const printer = ts.createPrinter({ removeComments: true });

const fileOf = (entry: string) =>
  ts.resolveModuleName(entry, join(ROOT, 'index.ts'), OPTIONS, ts.sys, undefined, undefined, ts.ModuleKind.ESNext)
    .resolvedModule!.resolvedFileName;

function compile(entries: string[]) {
  const program = ts.createProgram(entries.map(fileOf), OPTIONS);
  const checker = program.getTypeChecker();
  const original = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = (entry: string) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))!)!);
  return { checker, original, exportsOf };
}

/** The exports that have no doc comment, each after the name of its entry. */
export function undocumented(entries: string[]): string[] {
  const { checker, original, exportsOf } = compile(entries);
  const isBare = (symbol: ts.Symbol) => original(symbol).getDocumentationComment(checker).length === 0;
  return entries.flatMap((entry) =>
    exportsOf(entry)
      .filter(isBare)
      .map(({ name }) => `${entry} ${name}`),
  );
}

/** For each entry: its exported names, then their declarations and those of the package's types that they mention. */
export function publicApis(entries: string[]): Map<string, string> {
  const { checker, original, exportsOf } = compile(entries);

  function describe(entry: string): string {
    const folder = fileOf(entry).replace(/\/dist\/.*/, '/dist/');
    const exported = exportsOf(entry);
    const statements = new Set<ts.Node>();

    function add(symbol: ts.Symbol | undefined): void {
      for (const declaration of (symbol && original(symbol).declarations) ?? []) {
        const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
        const topLevel = !ts.isSourceFile(statement) && ts.isSourceFile(statement.parent);
        if (topLevel && statement.getSourceFile().fileName.startsWith(folder)) statements.add(statement);
      }
    }
    const visit = (node: ts.Node): void =>
      ts.isIdentifier(node) ? add(checker.getSymbolAtLocation(node)) : ts.forEachChild(node, visit);
    exported.forEach(add);
    statements.forEach(visit);

    const texts = [...statements].map((node) =>
      printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, ''),
    );
    return `${[...exported.map(({ name }) => `export ${name}`).sort(), '', ...texts.sort()].join('\n')}\n`;
  }

  return new Map(entries.map((entry) => [entry, describe(entry)]));
}
