import { loadModule, loadPeer } from '../modules/files.js';
import { firstCallGroup } from '../modules/first-call.js';
import { speedGroups } from '../modules/speed.js';
import { source } from '../node/source.js';
import { codecGroups } from './codecs.js';
import { commandGroups } from './command.js';
import { csvFileGroup } from './csv-file.js';
import { dictionaryGroup } from './dictionary.js';
import { memoryGroups } from './memory.js';
import { messageGroups } from './messages.js';
import { nestedGroups } from './nested.js';
import { pipelineGroup } from './pipeline.js';
import { sendableGroups } from './sendable.js';
import { signalrGroups } from './signalr.js';
import { taskGroups } from './tasks.js';
import { threadGroups } from './threads.js';
import { wasmGroup } from './wasm.js';

export const GROUPS = [
  ...codecGroups(source),
  ...nestedGroups(source),
  ...messageGroups(source),
  ...speedGroups(source, loadModule, loadPeer),
  firstCallGroup(source),
  dictionaryGroup(source),
  ...threadGroups(source),
  csvFileGroup(source),
  ...memoryGroups(source),
  ...taskGroups,
  ...sendableGroups,
  pipelineGroup(source),
  wasmGroup(source),
  ...signalrGroups,
  ...commandGroups,
];
