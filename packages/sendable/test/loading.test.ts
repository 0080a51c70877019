import { execFileSync } from 'node:child_process';
import { t } from '@byteloom/core';
import { SHARE } from '@byteloom/core/plugin';
import { SharedSet } from '@byteloom/sendable';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

const cwd = import.meta.dirname;
const run = (input: string) =>
  execFileSync(process.execPath, ['--input-type=module'], { input, cwd, encoding: 'utf8', timeout: 30_000 }).trim();

it('names its entry as the module that revives it', () => {
  expect(new SharedSet(t.u8)[SHARE]().module).toBe(new URL('../dist/bundled/index.js', import.meta.url).href);
});

it('registers its types in a minified bundle that imports no name from it', () => {
  const contents = `import '@byteloom/sendable';
    import { revive } from '@byteloom/core';
    const mutex = revive(globalThis.clone);
    console.log(await mutex.run(() => 'revived'), mutex[Symbol.for('byteloom.share')]().module);`;
  const options = { bundle: true, minify: true, format: 'esm', write: false } as const;
  const { text } = buildSync({ ...options, stdin: { contents, resolveDir: cwd } }).outputFiles[0]!;
  const sender = `import { Worker } from 'node:worker_threads';
    import { Mutex } from '@byteloom/sendable';
    const code = 'import { workerData } from "node:worker_threads"; globalThis.clone = workerData;' + ${JSON.stringify(text)};
    new Worker(new URL('data:text/javascript,' + encodeURIComponent(code)), { workerData: new Mutex(), execArgv: [] });`;
  expect(run(sender)).toBe('revived undefined');
});

it('loads without SharedArrayBuffer, and names the headers when used', () => {
  const source = `delete globalThis.SharedArrayBuffer;
    const { Mutex } = await import('@byteloom/sendable');
    try { new Mutex(); } catch (error) { console.log(error.message); }`;
  expect(run(source)).toMatch(/COOP.*COEP/);
});

it('works without waitAsync, on a thread that may not block, on any processor', () => {
  const source = `delete Atomics.waitAsync;
    Atomics.wait = () => { throw new TypeError('not here'); };
    Object.defineProperty(process, 'arch', { value: 'arm64' });
    const { Condition, Mutex, SharedList } = await import('@byteloom/sendable');
    const { t } = await import('@byteloom/core');
    const [mutex, condition, list] = [new Mutex(), new Condition(), new SharedList(t.u8)];
    const wait = mutex.run((hold) => condition.wait(hold));
    await mutex.run(() => list.push(7) && condition.notifyOne());
    try { mutex.lockSync(); } catch (error) { console.log(await wait, list.at(0), error.code); }`;
  expect(run(source)).toBe('true 7 unsupported');
});
