import { ByteloomError } from '@byteloom/core';
import { getSystemErrorMap } from 'node:util';
import { clearProgress } from './io/progress.js';

/** Control characters in data would move the cursor, recolour the terminal or reorder the line. */
export const visible = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const count = (n: number, noun: string): string => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

/** Names for a message, of which a long series shows the start. */
export const listed = (names: readonly string[]): string =>
  names.slice(0, 20).join(', ') + (names.length > 20 ? `, and ${names.length - 20} more` : '');

/** One line on standard error, which keeps standard output for data. */
export function note(text: string): void {
  clearProgress();
  process.stderr.write(`${visible(text)}\n`);
}

export const refuse = (problem: string, advice?: string): ByteloomError =>
  new ByteloomError('argument', problem, { advice });

/** The result of a step, or nothing if it throws. */
export function attempt<T>(step: () => T): { value: T } | undefined {
  try {
    return { value: step() };
  } catch {
    return undefined;
  }
}

/** The libraries' advice that names a call or an importer's option, and what the command has in its place. */
const ADVICE: [RegExp, string][] = [
  [/\bto includePaths\b/, 'with --include'],
  [/ For one message, use decode\./, ''],
  [/If this is a table, use decodeTable\./, 'If this is a table, pass --no-single.'],
  [/use decodeTable or decodeStream for/, 'pass --no-single for'],
  [/use decodeTable or t\.list\./, 'pass --no-single.'],
  [/(?:Use|Read them with) decodeTable\./, 'Pass --no-single.'],
  [/ If more follows it, pass a subarray\./, ''],
  [/; \w+\.infer finds one that fits/, '; without --schema, one is inferred'],
  [/ Use null, or pass omitUndefined .*?\./, ''],
  [
    /Import the \.proto with wellKnown: false .*?\./,
    'To read the two fields as they are, declare a message with the same fields.',
  ],
  [
    /Pass the structures that the producer shares\./,
    'The producer shares structures, which only the library can be given.',
  ],
  [/use decodeStream or fewer columns/, 'pick fewer with --columns'],
  [/Make the codec with partial: true .*?, or declare/, 'Declare'],
  [/parse with contracts: \[\]/, 'pass --contracts none'],
];

const inCommandTerms = (text: string) => ADVICE.reduce((result, [said, meant]) => result.replace(said, meant), text);

export function problemOf(error: unknown): string {
  const { errno, message } = (error ?? {}) as NodeJS.ErrnoException;
  const system = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return system ? `${system}.` : inCommandTerms(String(message ?? error).replace(/\s*\n\s*/g, ' '));
}

/** An error that already names its file. */
class FileError extends Error {}

/** Puts the file's name before a fault, unless the fault gives it with a line. */
export function inFile(name: string, error: unknown, reword = (text: string) => text): unknown {
  if (error instanceof FileError || (error as NodeJS.ErrnoException)?.code === 'EPIPE') return error;
  const problem = reword(problemOf(error));
  const isPlaced =
    name === '' ||
    ` ${problem}`
      .split(` ${name}:`)
      .slice(1)
      .some((rest) => /^\d/.test(rest));
  return new FileError(isPlaced ? problem : `${name}: ${problem}`, { cause: error });
}

export async function about<T>(name: string, step: () => T, reword?: (text: string) => string): Promise<Awaited<T>> {
  try {
    return await step();
  } catch (error) {
    throw inFile(name, error, reword);
  }
}
