import { defineConfig } from 'vitest/config';

// nx forces colour, which would reach the output of the programs that tests start.
delete process.env.FORCE_COLOR;

const NO_EVAL = '--disallow-code-generation-from-strings';

export default defineConfig(({ mode }) => ({
  test: {
    // test/ needs only Node; interop/ needs other toolchains and runs with `--dir interop`.
    dir: 'test',
    expect: { requireAssertions: true },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    execArgv: mode === 'no-eval' ? [NO_EVAL] : [],
    tags: [
      {
        name: 'needs-eval',
        description: 'Tests of the generated path itself, and comparisons with libraries that generate code',
        skip: mode === 'no-eval' || !!process.env.NODE_OPTIONS?.includes(NO_EVAL),
      },
    ],
    // Built packages load as Node loads them, so workers and tests see the same modules.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
}));
