// How generated code is divided into functions. V8 does not optimise one of over 60 KB of bytecode.
import type { Extent, Message } from './model/types.js';

/** A message's amount of generated code, in scalar fields. Each takes about 400 bytes. */
const weightOf = ({ fields }: Message): number =>
  fields.reduce((sum, { label }) => sum + (label === 'repeated' || label === 'map' ? 3 : 1), 0);

/** Whether a child's code goes into its parent's function. Recursion never qualifies. */
export const isInlined = (parent: Message, child: Message): boolean =>
  child.role === 'entry' ||
  (!child.messageSet &&
    weightOf(parent) * weightOf(child) <= 64 &&
    child.fields.every(({ value }) => value.kind === 'scalar'));

const compact = /* @__PURE__ */ new WeakSet<object>();

/** Whether the code now being written leaves varints to helpers, to stay small. */
export const isCompact = (code: object): boolean => compact.has(code);

/** Writes the code for a message, compactly if it is wide. An entry's code counts as its parent's. */
export function sizedFor(code: object, message: Message, emit: () => void): void {
  const outer = isCompact(code);
  const set = (on: boolean) => (on ? compact.add(code) : compact.delete(code));
  set(message.role === 'entry' ? outer : weightOf(message) > 80);
  emit();
  set(outer);
}

/** Remembers one coder for each message and extent, as core generates one function for each coder. */
export function coderCache<Coder>(create: (message: Message, extent: Extent) => Coder) {
  const cache = new WeakMap<Message, Map<Extent, Coder>>();
  return (message: Message, extent: Extent): Coder => {
    const coders = cache.get(message) ?? new Map<Extent, Coder>();
    cache.set(message, coders);
    if (!coders.has(extent)) coders.set(extent, create(message, extent));
    return coders.get(extent)!;
  };
}
