import { source } from '../node/source.js';
import { codecGroups } from './codecs.js';
import { pipelineGroup } from './pipeline.js';
import { sendableGroups } from './sendable.js';
import { taskGroups } from './tasks.js';
import { wasmGroup } from './wasm.js';

export const GROUPS = [
  ...codecGroups(source),
  ...taskGroups,
  ...sendableGroups,
  pipelineGroup(source),
  wasmGroup(source),
];
