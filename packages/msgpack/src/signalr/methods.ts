import { ByteloomError } from '@byteloom/core';
import { describe, within } from '@byteloom/core/plugin';
import type { MsgpackOptions } from '../options.js';
import type { ValueCoder, ValueCoders, ValueType } from './values.js';

/** One method's types. What is left out is read and written as `t.any`. */
export interface HubMethod {
  /** The arguments that travel: not streams, services or a `CancellationToken`. */
  readonly args?: readonly ValueType[];
  /** The result, or an item of the stream that the method returns. */
  readonly result?: ValueType;
  /** The item of each stream that the client sends to the method. */
  readonly uploads?: readonly ValueType[];
  /** The method returns a stream. Only the types of `hubConnection` depend on this. */
  readonly stream?: boolean;
}

/** A hub's methods, and the options of the codecs for their values. `enumLayout` is `'name'` by default. */
export interface HubOptions extends Omit<MsgpackOptions, 'framing' | 'structures'> {
  /** The methods that the client calls, by name. */
  readonly server?: Readonly<Record<string, HubMethod>>;
  /** The methods that the server calls, by name. */
  readonly client?: Readonly<Record<string, HubMethod>>;
}

/** A method with its coders. */
export interface Method {
  readonly name: string;
  readonly args: readonly ValueCoder[] | undefined;
  readonly result: ValueCoder;
  readonly uploads: readonly ValueCoder[] | undefined;
}

const PARTS = ['args', 'result', 'uploads', 'stream'];

const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** The error as seen from the hub, such as in `GetQuote.args[0]`. */
export const inside = (error: unknown, ...steps: (string | number)[]): unknown =>
  steps.reduceRight((inner, step) => within(inner, step), error);

function methodOf(name: string, method: HubMethod, coders: ValueCoders): Method {
  if (!isRecord(method)) throw new ByteloomError('argument', `expected { args, result }, found ${describe(method)}`);
  const stray = Object.keys(method).find((part) => !PARTS.includes(part));
  if (stray !== undefined) {
    throw new ByteloomError('argument', `a method has ${PARTS.join(', ')} and no ${describe(stray)}`);
  }
  function coderOf(type: ValueType | undefined, ...steps: (string | number)[]): ValueCoder {
    try {
      // A list has no holes, so `undefined` in one is a type that was not found.
      return coders.of(steps.length > 1 ? (type ?? null!) : type);
    } catch (error) {
      throw inside(error, ...steps);
    }
  }
  function listOf(part: 'args' | 'uploads'): ValueCoder[] | undefined {
    const types = method[part];
    if (types === undefined || Array.isArray(types)) return types?.map((type, index) => coderOf(type, part, index));
    throw new ByteloomError('argument', `${part} must be an array of types, found ${describe(types)}`);
  }
  return { name, args: listOf('args'), result: coderOf(method.result, 'result'), uploads: listOf('uploads') };
}

/** One side's methods. Like SignalR, it finds them without regard to case. */
export class Methods {
  readonly #byName = new Map<string, Method>();

  constructor(side: 'server' | 'client', declared: HubOptions['server'] = {}, coders: ValueCoders) {
    if (!isRecord(declared)) {
      throw new ByteloomError('argument', `${side} must be an object of methods, found ${describe(declared)}`);
    }
    for (const [name, types] of Object.entries(declared)) {
      try {
        const other = this.find(name);
        if (other) throw new ByteloomError('argument', `SignalR takes this for ${other.name}, as it ignores case`);
        const method = methodOf(name, types, coders);
        this.#byName.set(name, method).set(name.toLowerCase(), method);
      } catch (error) {
        throw inside(error, side, name);
      }
    }
  }

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  find(target: string): Method | undefined {
    return this.isEmpty ? undefined : (this.#byName.get(target) ?? this.#byName.get(target.toLowerCase()));
  }
}

/** Refuses a call with more or fewer arguments or streams than its method declares. */
export function checkArity(what: 'argument' | 'stream', declared: readonly unknown[] | undefined, found: number): void {
  if (!declared || declared.length === found) return;
  const { length } = declared;
  throw new ByteloomError('mismatch', `expected ${length} ${what}${length === 1 ? '' : 's'}, found ${found}`);
}
