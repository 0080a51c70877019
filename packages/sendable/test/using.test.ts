import { execFileSync } from 'node:child_process';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';

it('gives a hold back at the end of a `using` or `await using` block, as compiled for Node 20', () => {
  const source = `import { Mutex } from '@byteloom/sendable';
    const mutex = new Mutex();
    const modes = [];
    const note = () => modes.push(mutex.state.mode);
    { using hold = mutex.lockSync(); note(); }
    note();
    try { await using hold = await mutex.lock(); note(); throw new Error(); } catch { note(); }
    { using hold = mutex.tryLock(); using refused = mutex.tryLock(); hold.unlock(); }
    note();
    console.log(modes.join());`;
  const input = transformSync(source, { target: 'node20', format: 'esm' }).code;
  const options = { input, cwd: import.meta.dirname, encoding: 'utf8' } as const;
  expect(execFileSync(process.execPath, ['--input-type=module'], options)).toBe('write,free,write,free,free\n');
});
