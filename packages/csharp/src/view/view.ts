import { toBytes, type ByteInput, type Infer, type ListNode, type Schema, type VectorNode } from '@byteloom/core';
import { ByteloomError } from '@byteloom/core';
import { unwrap, viewOf } from '@byteloom/core/plugin';
import { choose } from '../layout/choose.js';
import { misfit } from '../layout/misfit.js';
import { openItem, titleOf, type Placement } from '../layout/placement.js';
import { arrayShape, type ArrayShape, type StructShape } from '../layout/shape.js';
import { storedPart } from '../layout/stored.js';
import { checkOptions, OPTIONS, type LayoutOptions } from '../options.js';
import { Cursors } from './classes.js';

/** An array in place. An index outside it is an error. */
export interface ArrayView<Item> extends Iterable<View<Item>> {
  readonly length: number;
  /** The item. For a struct or an array it is always the same cursor, which the next call moves. */
  at(index: number): View<Item>;
  /** A copy of the item, as `decode` gives it. */
  get(index: number): Item;
  set(index: number, value: Item): void;
  /** As `at`, but slower, and a struct or an array is a view of its own that stays where it is. */
  [index: number]: View<Item>;
}

/** A value in place: a struct's fields are properties, and an array is an ArrayView. */
export type View<Value> = unknown extends Value
  ? Record<string, unknown>
  : Value extends string | Date
    ? Value
    : Value extends ArrayLike<infer Item>
      ? ArrayView<Item>
      : Value extends object
        ? { -readonly [Name in keyof Value]: unknown extends Value[Name] ? unknown : View<Value[Name]> }
        : Value;

/** The options of `view`. */
export interface ViewOptions extends LayoutOptions {
  /** `false` never compiles code. The results are the same. */
  generate?: boolean;
}

interface Plan {
  readonly placement: Placement;
  readonly shape: StructShape | ArrayShape;
  /** The array has no length, and the placement is that of its item. */
  readonly open: boolean;
  readonly cursors: Cursors;
}

// Views of one type share their classes, so code that handles one packet after another stays optimised. The key is
// the item for an open array, as `t.list(Packet)` is a new schema each time that it is written.
const plans = /* @__PURE__ */ new WeakMap<Schema, Map<string, Plan>>();

const DEFAULTS: ViewOptions = {};

function planFor(schema: Schema, options: ViewOptions, generate: boolean): Plan {
  if (options !== DEFAULTS) checkOptions(options);
  const item = openItem(schema);
  const subject = item ?? schema;
  let key = `${item && unwrap(schema).type.kind} ${generate}`;
  if (options !== DEFAULTS) for (const name in OPTIONS) key += ` ${options[name as keyof LayoutOptions]}`;
  const known = plans.get(subject) ?? new Map<string, Plan>();
  if (known.has(key)) return known.get(key)!;

  const placement = choose(storedPart(subject), options);
  const shape = item ? arrayShape(unwrap(schema).type as ListNode | VectorNode, placement.shape, 0) : placement.shape;
  if (shape.kind === 'leaf' || placement.shape.size === 0) {
    throw new ByteloomError('schema', `view needs a struct or an array that takes bytes, found ${titleOf(schema)}`);
  }
  const plan = { placement, shape, open: !!item, cursors: new Cursors(generate) };
  plans.set(subject, known.set(key, plan));
  return plan;
}

function openView(schema: Schema, input: ByteInput, options: ViewOptions): unknown {
  const bytes = toBytes(input);
  // Compiled accessors work out offsets in 32 bits, which spares a check for overflow at each.
  const generate = options.generate !== false && bytes.length < 2 ** 31;
  const { placement, shape, open, cursors } = planFor(schema, options, generate);
  const { size } = placement.shape;
  if (open ? bytes.length % size !== 0 : bytes.length !== size) throw misfit(placement, bytes.length, open);
  return cursors.open(shape, viewOf(bytes), bytes, 0, open ? bytes.length / size : undefined);
}

// V8 cannot inline through a proxy. It would otherwise spend the caller's inlining budget on this set-up, and leave
// the accessors in the caller's loop as calls, at four times the cost.
const openApart = /* @__PURE__ */ new Proxy(openView, {});

/** Reads and writes a struct in place. With `t.list(Struct)` it is an array of as many as the bytes hold. */
export function view<S extends Schema>(schema: S, input: ByteInput, options: ViewOptions = DEFAULTS): View<Infer<S>> {
  return openApart(schema, input, options) as View<Infer<S>>;
}
