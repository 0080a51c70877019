import { ByteloomError, type Codec } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { checkType } from '../common/checks.js';
import type { Context } from './context.js';

export type TaskFunction = (this: Context, ...args: unknown[]) => unknown;

export const isCodec = (value: unknown): value is Codec => typeof (value as Codec | null)?.decodeTable === 'function';

export const importModule = (url: string): Promise<object> => import(/* @vite-ignore */ /* webpackIgnore: true */ url);

const namesOf = (exports: ReadonlyMap<string, unknown>) => [...exports.keys()].sort().join(', ');

/** The functions and codecs that a module exports. */
export class TaskModule {
  readonly tasks: ReadonlyMap<string, TaskFunction>;
  readonly codecs: ReadonlyMap<string, Codec>;

  constructor(module: object) {
    // Node finds only some names of a CommonJS module, and puts all of them on `default`.
    const { default: commonJs } = checkType('the tasks to serve', module, 'object') as { default?: unknown };
    const entries = [...Object.entries(typeof commonJs === 'object' ? { ...commonJs } : {}), ...Object.entries(module)];
    this.tasks = new Map(entries.filter(([, value]) => typeof value === 'function'));
    this.codecs = new Map(entries.filter(([, value]) => isCodec(value)));
  }

  /** Throws `argument`, with the names that there are, if there is no such task. */
  task(name: string): TaskFunction {
    const task = this.tasks.get(name);
    if (task) return task;
    const advice =
      this.tasks.size > 0 ? `The tasks are: ${namesOf(this.tasks)}.` : 'The task module exports no functions.';
    throw new ByteloomError('argument', `there is no task ${describe(name)}`, { advice });
  }

  /** Likewise for a codec. */
  codec(name: string): Codec {
    const codec = this.codecs.get(name);
    if (codec) return codec;
    const advice =
      this.codecs.size > 0
        ? `The codecs are: ${namesOf(this.codecs)}.`
        : 'Export one from the task module, as in `export const flights = csv.codec(Flight)`.';
    throw new ByteloomError('argument', `there is no codec ${describe(name)}`, { advice });
  }
}
