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
export const PRIORITIES: readonly Priority[] = ['idle', 'low', 'high', 'immediate'];

export const levelOf = (qos: unknown): number => QOS.indexOf(checkChoice('qos', qos, QOS));
