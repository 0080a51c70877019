import { fork } from 'node:child_process';
import { join } from 'node:path';
import type { Case } from '../plan.js';
import type { Channel, Reply } from '../turns/protocol.js';
import { APP } from './paths.js';

const PATIENCE = 120_000;

/** Starts a contender's process, and waits until it has loaded. */
export async function startChild({ noEval }: Partial<Case> = {}): Promise<Channel> {
  const execArgv = noEval ? ['--disallow-code-generation-from-strings'] : [];
  const child = fork(join(APP, 'dist/contender.js'), { execArgv, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  let stderr = '';
  let cause: string | undefined;
  child.stderr!.on('data', (text: Buffer) => (stderr += text));
  child.on('error', ({ message }) => (cause ??= message));
  const ended = new Promise<string>((resolve) =>
    child.on('close', (code, signal) =>
      resolve(/^(\w*Error|FATAL).*/m.exec(stderr)?.[0] ?? cause ?? `its process ended with ${signal ?? code}`),
    ),
  );

  function reply(patience: number): Promise<Reply> {
    const timer = setTimeout(() => {
      cause = `it gave no answer in ${Math.round(patience / 1000)} s`;
      child.kill();
    }, patience);
    return new Promise<Reply>((resolve, reject) => {
      child.once('message', (message) => resolve(message as Reply));
      void ended.then((why) => reject(new Error(why)));
    }).finally(() => clearTimeout(timer));
  }

  await reply(PATIENCE);
  return {
    ask(request) {
      child.send(request);
      return reply(PATIENCE + (Number(request.argument) || 0));
    },
    stop() {
      child.kill();
      return ended;
    },
  };
}
