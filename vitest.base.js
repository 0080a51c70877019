import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // test/ needs only Node; interop/ needs other toolchains and runs with `--dir interop`.
    dir: 'test',
    expect: { requireAssertions: true },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Built packages load as Node loads them, so workers and tests see the same modules.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
});
