import { InliningBudget } from '@byteloom/core/plugin';
import { weightOf, type ArrayShape, type Shape } from '../layout/shape.js';
import type { Emitters } from '../parts.js';
import { emitItems, emitRead } from './read.js';
import { emitWrite } from './write.js';

/** A fixed layout is one function, and at its shortest a field is one load and one store. */
const BUDGET = /* @__PURE__ */ new InliningBudget(11);

const ifLight = <T>(shape: Shape, emit: T) => (weightOf(shape) <= BUDGET.limit ? emit : undefined);

/** A vector of native numbers is one copy on the plain path. */
const ifNoCopy = <T>({ type, item }: ArrayShape, emit: T) =>
  type.kind === 'vector' && item.kind === 'leaf' && item.native ? undefined : ifLight(item, emit);

/** The generated path for a value of fixed size. */
export const readShape: Emitters['readShape'] = (shape, bounds) =>
  ifLight(shape, (code, into) => {
    if (bounds) code.bailUnless(`p + ${shape.size} ${bounds} end`);
    emitRead(code, shape, into, 'p', 0);
    code.line(`p += ${shape.size};`);
  });

/** As `readShape`, for writing. */
export const writeShape: Emitters['writeShape'] = (shape) =>
  ifLight(shape, (code, from) => emitWrite(code, shape, from));

/** The generated path for an array that takes all the bytes. */
export const readOpenArray: Emitters['readOpenArray'] = (array) =>
  ifNoCopy(array, (code, into) => {
    const { size } = array.item;
    code.bailIf(`(end - p) % ${size} !== 0`);
    emitItems(code, array, into, 'p', 0, code.const(`(end - p) / ${size}`, 'count'));
    code.line('p = end;');
  });

/** As `readOpenArray`, for writing. */
export const writeOpenArray: Emitters['writeOpenArray'] = (array) =>
  ifNoCopy(array, (code, from) => from.list().each((source) => emitWrite(code, array.item, source)));
