import { readFile } from 'node:fs/promises';
import loadWabt from 'wabt';

/** Builds kernel.wat. Threads that receive the module share its machine code. */
export async function compileKernel(): Promise<WebAssembly.Module> {
  const source = await readFile(new URL('../../src/wasm/kernel.wat', import.meta.url), 'utf8');
  const parsed = (await loadWabt()).parseWat('kernel.wat', source, { simd: true, threads: true });
  try {
    return await WebAssembly.compile(new Uint8Array(parsed.toBinary({}).buffer));
  } finally {
    parsed.destroy();
  }
}
