import { ByteloomError } from '../errors.js';
import type { Code } from './code.js';
import type { Sink } from './row-sink.js';

/** The expression given to one of these may move the position, so it has to run whether the column is wanted or not. */
const TAKES_VALUE = new Set<unknown>(['set', 'setAny', 'setChecked', 'setNumber', 'setHalf']);

/** Code that uses these goes on after the call, so only the adapter can put a condition around it. */
const NEEDS_GUARD = new Set<unknown>(['slot', 'openStruct', 'openWide', 'setMember']);

/** A sink that is written to only if `condition` holds when the code runs. */
export function guardedSink(code: Code, sink: Sink, condition: string): Sink {
  let inside = false;
  function guard(read: () => void, skip?: () => void): void {
    if (inside) return read();
    inside = true;
    code.block(`if (${condition})`, read);
    inside = false;
    if (skip) code.block('else', skip);
  }
  return new Proxy(sink, {
    get(_, key) {
      if (key === 'guard') return guard;
      // Opening stores nothing, and a format may need it outside its loop over fields. It then guards `push` and `close`.
      if (!inside && (key === 'openList' || key === 'openMap')) return () => sink[key]();
      if (!inside && NEEDS_GUARD.has(key)) {
        throw new ByteloomError('unsupported', `the format uses a field's ${String(key)} outside code.ifWanted`);
      }
      const member: unknown = Reflect.get(sink, key);
      if (typeof member !== 'function') return member;
      if (inside) return member.bind(sink);
      return (...args: string[]) => {
        const given = TAKES_VALUE.has(key) ? [code.const(args[0]!)] : args;
        guard(() => member.apply(sink, given));
      };
    },
  });
}
