import { execFileSync } from 'node:child_process';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';

function run(source: string): string {
  const input = transformSync(source, { target: 'node20', format: 'esm' }).code;
  const options = { input, cwd: import.meta.dirname, encoding: 'utf8' } as const;
  return execFileSync(process.execPath, ['--input-type=module'], options);
}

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
  expect(run(source)).toBe('write,free,write,free,free\n');
});

it('works on a host that has no Symbol.dispose, also if the program defines one later', () => {
  const source = `const Native = Symbol;
    const known = (name) => (/dispose/i.test(name) ? undefined : Native[name]);
    globalThis.Symbol = new Proxy((name) => Native(name), { get: (own, name) => own[name] ?? known(name) });
    const { Mutex } = await import('@byteloom/sendable');
    const mutex = new Mutex();
    { await using hold = await mutex.lock(); }
    Symbol.dispose = Symbol('dispose');
    mutex.runSync(() => {});
    await mutex.run(() => {});
    mutex.tryLock().unlock();
    console.log(mutex.state.mode);`;
  expect(run(source)).toBe('free\n');
});
