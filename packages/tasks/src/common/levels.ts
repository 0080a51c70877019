import { checkChoice } from '@byteloom/core/plugin';
import type { Priority, Qos } from '../types.js';

/** A task's level is an index into this. */
export const QOS: readonly Qos[] = [
  'background',
  'utility',
  'default',
  'user-initiated',
  'deadline-request',
  'user-interactive',
];
export const DEFAULT_LEVEL = 2;
/** A level with work is served at the latest after this many tasks of other levels. */
export const MAX_PASSED_OVER = 32;
export const PRIORITIES: readonly Priority[] = ['idle', 'low', 'high', 'immediate'];

export const levelOf = (qos: unknown): number => QOS.indexOf(checkChoice('qos', qos, QOS));
