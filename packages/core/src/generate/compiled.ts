import type { Program } from './code.js';

/**
 * The compiler, once a codec has used it. Tables reach it only through this, so a program of generated modules, or one
 * that turned generation off, neither carries it nor evaluates anything.
 */
export let compileAgain: ((program: Program) => unknown) | undefined;

export function allowCompiling(compile: (program: Program) => unknown): void {
  compileAgain = compile;
}
