import { ByteloomError } from '@byteloom/core';
import { checkChoice, describe } from '@byteloom/core/plugin';
import { checkTime } from './timing.js';
import type { Priority, Qos, SubmitOptions, TaskHandle } from './types.js';
import { addRanges, type Holder } from './wire/memory.js';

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

const OPTIONS = 'in out name qos delay interval queue priority long signal transfer onProgress'.split(' ');
const NONE: never[] = [];

export const levelOf = (qos: unknown): number => QOS.indexOf(checkChoice('qos', qos, QOS));

export const expected = (name: string, what: string, found: unknown): ByteloomError =>
  new ByteloomError('argument', `${name} must be ${what}, found ${describe(found)}`);

export function checkArray<T>(name: string, value: readonly T[] | undefined): readonly T[] {
  if (Array.isArray(value)) return value;
  throw expected(name, 'an array', value);
}

export function checkType<T>(name: string, value: T, type: 'string' | 'boolean' | 'function' | 'object'): T {
  if (typeof value === type && value !== null) return value;
  throw expected(name, `${type === 'object' ? 'an' : 'a'} ${type}`, value);
}

/** A misspelt option must not pass: `outs` for `out` would be a data race. */
export function checkKeys(options: object, known: readonly string[]): void {
  for (const key in checkType('options', options, 'object')) checkChoice('an option', key, known);
}

export const cancelled = (cause?: unknown): ByteloomError =>
  new ByteloomError('cancelled', 'the task was cancelled', { cause });

export const foreignHandle = (): ByteloomError =>
  new ByteloomError('argument', 'a task can depend only on tasks from the same pool and the same parent', {
    advice: 'Await other tasks and promises before submitting. A repeating task cannot be a dependency.',
  });

/** The options of one submission, checked. Ranges are triples of memory space, start and end. */
export class Request<Handle = TaskHandle> {
  reads: number[] = NONE;
  writes: number[] = NONE;
  after: Handle[] = NONE;
  level: number;
  label: string | undefined = undefined;
  delay = 0;
  queue: string | undefined = undefined;
  priority = 1;
  long = false;

  constructor(level: number) {
    this.level = level;
  }

  /** Reads `out` first, so that readers of the output learn of a task that is refused for another option. */
  parse(this: Request, options: SubmitOptions, holder: Holder): void {
    if (checkType('options', options, 'object').out !== undefined) {
      this.writes = [];
      for (const item of checkArray('out', options.out)) addRanges(this.writes, item, true, holder);
    }
    if (options.in !== undefined) this.parseInputs('in', options.in, holder);
    for (const key in options) {
      const value: unknown = options[key as keyof SubmitOptions];
      if (key !== 'in' && key !== 'out' && value !== undefined) this.parseOption(key, value);
    }
    if (options.priority !== undefined && this.queue === undefined) {
      const advice = 'Give a queue too, or use qos to rank tasks across the pool.';
      throw new ByteloomError('argument', 'priority applies only within a queue', { advice });
    }
  }

  parseInputs(this: Request, name: string, items: SubmitOptions['in'], holder?: Holder): void {
    this.reads = [];
    for (const item of checkArray(name, items)) {
      if (ArrayBuffer.isView(item) || typeof (item as TaskHandle)?.then !== 'function') {
        addRanges(this.reads, item, false, holder);
      } else if (this.after === NONE) this.after = [item as TaskHandle];
      else this.after.push(item as TaskHandle);
    }
  }

  parseOption(key: string, value: unknown): void {
    switch (checkChoice('an option', key, OPTIONS)) {
      case 'name':
        return void (this.label = checkType(key, value as string, 'string'));
      case 'qos':
        return void (value === 'inherit' || (this.level = levelOf(value)));
      case 'delay':
        return void (this.delay = checkTime(key, value));
      case 'interval':
        throw new ByteloomError('argument', 'only pool.submit takes an interval');
      case 'queue':
        return void (this.queue = checkType(key, value as string, 'string'));
      case 'priority':
        return void (this.priority = PRIORITIES.indexOf(checkChoice(key, value, PRIORITIES)));
      case 'long':
        return void (this.long = checkType(key, value as boolean, 'boolean'));
      case 'signal':
        if (typeof (value as AbortSignal)?.aborted !== 'boolean') throw expected(key, 'an AbortSignal', value);
        return;
      case 'onProgress':
        checkType(key, value, 'function');
    }
  }
}
