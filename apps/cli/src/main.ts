import { CommanderError } from 'commander';
import { clearProgress } from './io/progress.js';
import { removeTemporaries } from './io/temporary.js';
import { note, problemOf } from './messages.js';
import { run } from './program.js';

function fail(error: unknown): never {
  if (error instanceof CommanderError) {
    if (error.message.startsWith('error: ')) note(problemOf(error).replace('error', 'byteloom'));
    process.exit(error.exitCode && 2);
  }
  // The reader has seen enough, as with `| head`.
  if ((error as NodeJS.ErrnoException)?.code === 'EPIPE') process.exit(0);
  note(`byteloom: ${problemOf(error)}`);
  if (process.env.BYTELOOM_DEBUG) console.error(error);
  process.exit(1);
}

function cleanUp(): void {
  clearProgress();
  removeTemporaries();
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  // Raised again, so that a shell loop sees how the command ended and stops too.
  process.once(signal, () => (cleanUp(), process.kill(process.pid, signal)));
}
process.on('exit', cleanUp).on('uncaughtException', fail);
process.stdout.on('error', fail);
process.stderr.on('error', () => {});

await run(process.argv.slice(2)).catch(fail);
