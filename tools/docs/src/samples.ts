import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';

export const ROOT = resolve(import.meta.dirname, '../../..');

// Inside the checkout, so that samples resolve the packages as a user's project would.
const WORK = resolve(import.meta.dirname, '../.samples');

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
};

export interface Sample {
  /** The page and line, for messages. */
  place: string;
  file: string;
  source: string;
  /** A block with a title is a file that other samples use. It is compiled, and runs only through them. */
  runs: boolean;
}

/** Saves a page's code blocks in a folder of their own, TypeScript with its JavaScript beside it. */
export function extractSamples(page: string): Sample[] {
  const text = readFileSync(page, 'utf8');
  const name = relative(ROOT, page);
  const folder = join(WORK, name.replace(/\W/g, '-'));
  rmSync(folder, { recursive: true, force: true });
  return [...text.matchAll(/^ *```(\w*)(.*)\n([^]*?)^ *```$/gm)].flatMap(
    ({ 1: tag, 2: info, 3: source = '', index }) => {
      const language = { typescript: 'ts', javascript: 'js' }[tag!] ?? tag;
      const title = /title="([^"]+)"/.exec(info!)?.[1];
      // An `mts` block needs a module that its page generates first.
      if (language === 'mts' || (!title && language !== 'ts' && language !== 'js')) return [];
      const line = text.slice(0, index).split('\n').length;
      const file = join(folder, title ?? `line-${line}.${language}`);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, source);
      if (file.endsWith('.ts')) {
        writeFileSync(builtFile(file), ts.transpile(source, { target: OPTIONS.target, module: ts.ModuleKind.ESNext }));
      }
      return /\.m?[jt]s$/.test(file) ? [{ place: `${name}:${line}`, file, source, runs: !title }] : [];
    },
  );
}

const builtFile = (file: string) => file.replace(/\.ts$/, '.js');

/** What the compiler says against the samples, in strict mode. */
export function typeErrors(samples: Sample[]): string[] {
  const program = ts.createProgram(
    samples.map(({ file }) => file),
    OPTIONS,
  );
  return samples.flatMap(({ file, place }) => {
    const source = program.getSourceFile(file)!;
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
      ({ messageText, start = 0 }) =>
        `${place}+${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  });
}

const squeeze = (text: string) => text.replace(/\s+/g, ' ').trim();

/** Runs a sample, and throws unless it ends well and prints each `// → text` comment, in order. */
export async function runSample({ file, source, place }: Sample): Promise<void> {
  const options = { cwd: dirname(file), timeout: 50_000, env: { ...process.env, FORCE_COLOR: '0' } };
  const output = squeeze((await promisify(execFile)(process.execPath, [builtFile(file)], options)).stdout);
  let at = 0;
  for (const { 1: comment } of source.matchAll(/\/\/ → (.*)/g)) {
    const expected = squeeze(comment!);
    at = output.indexOf(expected, at);
    if (at < 0) throw new Error(`${place}: expected ${expected}, but the sample printed ${output}`);
    at += expected.length;
  }
}
