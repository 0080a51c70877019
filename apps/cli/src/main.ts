import { CommanderError } from 'commander';
import { clearProgress } from './io/progress.js';
import { run } from './program.js';

async function fail(error: unknown): Promise<never> {
  const isUsage = error instanceof CommanderError;
  if (isUsage && !error.message.startsWith('error: ')) process.exit(error.exitCode && 2);
  // The reader has seen enough, as with `| head`.
  if ((error as NodeJS.ErrnoException)?.code === 'EPIPE') process.exit(0);
  // Only now, as it brings in core, which `--help` does without.
  const { note, problemOf } = await import('./messages.js');
  note(isUsage ? problemOf(error).replace('error', 'byteloom') : `byteloom: ${problemOf(error)}`);
  if (process.env.BYTELOOM_DEBUG && !isUsage) console.error(error);
  process.exit(isUsage ? 2 : 1);
}

process.on('exit', clearProgress).on('uncaughtException', fail);
process.stdout.on('error', fail);
process.stderr.on('error', () => {});

await run(process.argv.slice(2)).catch(fail);
