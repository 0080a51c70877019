import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';

const boundaries = (allow) => [
  'error',
  {
    allow: ['../../vitest.base.js', ...allow],
    allowCircularSelfDependency: true,
    depConstraints: [
      { sourceTag: 'layer:core', onlyDependOnLibsWithTags: [] },
      { sourceTag: 'layer:plugin', onlyDependOnLibsWithTags: ['layer:core'] },
      { sourceTag: 'layer:testing', onlyDependOnLibsWithTags: ['layer:core'] },
      { sourceTag: 'layer:app', onlyDependOnLibsWithTags: ['*'] },
    ],
  },
];

const NO_BUILT_INS = { paths: builtinModules, patterns: [{ group: ['node:*'] }] };

// The folders of packages/tasks/src, lowest first. Each imports only from those before it.
const TASKS_LAYERS = 'common memory task messages graph decode worker threads submit pool web node'.split(' ');

function tasksLayer(layer, index) {
  const higher = [...TASKS_LAYERS.slice(index + 1).map((name) => `${name}/`), '(index|node|worker)\\.js'];
  const upwards = {
    regex: `^\\.\\./(${higher.join('|')})`,
    message: 'Imports run one way: see docs/internals/tasks.md.',
  };
  const { paths, patterns } = layer === 'node' ? { paths: [], patterns: [] } : NO_BUILT_INS;
  return {
    files: [`packages/tasks/src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { paths, patterns: [...patterns, upwards] }] },
  };
}

export default defineConfig(
  { ignores: ['**/dist', '**/.samples', '.nx', 'apps/examples/src/signalr/page/hub.ts'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    basePath: import.meta.dirname,
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': boundaries([]),
      // With noUncheckedIndexedAccess, `!` marks an index that was already checked, at no cost in hot loops.
      '@typescript-eslint/no-non-null-assertion': 'off',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      // apply is measurably faster than spreading where strings are built from code units.
      'prefer-spread': 'off',
      'no-new-func': 'error',
    },
  },
  {
    files: ['**/test/**', '**/interop/**'],
    rules: { '@nx/enforce-module-boundaries': boundaries(['@byteloom/contract']) },
  },
  {
    // The C# parser's hints mean nothing without their formats, and only its tests have a .NET project.
    files: ['**/interop/{msgpack,protobuf}-adapter.ts', '**/interop/protobuf-net-prefixes.test.ts'],
    rules: { '@nx/enforce-module-boundaries': boundaries(['@byteloom/msgpack', '@byteloom/protobuf']) },
  },
  {
    files: ['packages/*/src/**'],
    ignores: ['packages/*/src/node.ts', 'packages/*/src/node/**'],
    rules: { 'no-restricted-imports': ['error', NO_BUILT_INS] },
  },
  TASKS_LAYERS.map(tasksLayer),
  {
    files: ['packages/tasks/src/**'],
    rules: {
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': ['error', { selector: '[accessibility="private"]', message: 'Use a #private member.' }],
    },
  },
);
