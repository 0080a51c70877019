// How generated code is divided into functions, as engines do not optimise a long one.
import { InliningBudget, isWide } from '@byteloom/core/plugin';
import type { Extent, Field, Message } from './model/types.js';

/** A scalar field takes about 400 bytes of bytecode, and up to 700 with a long varint or a column. */
const BUDGET = /* @__PURE__ */ new InliningBudget(700);

/** A message's amount of generated code, in scalar fields. */
const weightOf = ({ fields }: Message): number =>
  fields.reduce((sum, { label, value }) => {
    const each = value.kind === 'scalar' && isWide(value.holds) ? 1.5 : 1;
    return sum + (label === 'repeated' || label === 'map' ? 3 * each : each);
  }, 0);

/** A map's entry and a record's part have no value of their own, so they cannot have a function. */
const isAlwaysInlined = ({ label, isPart }: Field): boolean => label === 'map' || !!isPart;

/** The fields whose code is in a message's function, whatever is inlined. */
const ownFields = ({ fields }: Message): Field[] =>
  fields.flatMap((field) => (isAlwaysInlined(field) ? [field, ...ownFields(field.value as Message)] : field));

/** A message of scalars. It cannot be recursive. */
const isLeaf = ({ value }: Field): boolean =>
  value.kind === 'message' && !value.messageSet && value.fields.every((field) => field.value.kind === 'scalar');

/** A list's message of scalars and leaves. In the list's own loop, it finds its columns once and not for each item. */
const isShallowItem = ({ label, value }: Field): boolean =>
  label === 'repeated' &&
  value.kind === 'message' &&
  !value.messageSet &&
  value.fields.every((field) => field.value.kind === 'scalar' || (isLeaf(field) && !isAlwaysInlined(field)));

const weightWithLeaves = (message: Message): number =>
  message.fields.filter(isLeaf).reduce((sum, { value }) => sum + weightOf(value as Message), weightOf(message));

const inlined = /* @__PURE__ */ new WeakMap<Field, boolean>();

function plan(message: Message): void {
  const fields = ownFields(message);
  const parts = fields.filter(({ isPart }) => isPart).map(({ value }) => value as Message);
  const weight = [message, ...parts].reduce((sum, each) => sum + weightOf(each), 0);
  const small = fields.filter((field) => !isAlwaysInlined(field) && (isLeaf(field) || isShallowItem(field)));
  const { inline } = BUDGET.plan(
    weight,
    small.map(({ value }) => weightWithLeaves(value as Message)),
  );
  for (const field of fields) inlined.set(field, isAlwaysInlined(field));
  small.forEach((field, k) => inlined.set(field, inline[k]!));
}

/** Whether the code for a field's message goes into the function that its parent is in. */
export function isInlined(parent: Message, field: Field): boolean {
  if (!inlined.has(field)) plan(parent);
  return inlined.get(field)!;
}

const compact = /* @__PURE__ */ new WeakSet<object>();

/** Whether the code now being written leaves varints to helpers, to stay small. */
export const isCompact = (code: object): boolean => compact.has(code);

/** Writes the code for a message, compactly if it is wide. An entry's code counts as its parent's. */
export function sizedFor(code: object, message: Message, emit: () => void): void {
  const outer = isCompact(code);
  const set = (on: boolean) => (on ? compact.add(code) : compact.delete(code));
  set(message.role === 'entry' ? outer : weightOf(message) > BUDGET.limit);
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
