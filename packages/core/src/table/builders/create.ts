import type { MemoryOptions } from '../../bytes/memory.js';
import { ByteloomError } from '../../errors.js';
import { refinedKind } from '../../schema/scalars.js';
import type { Schema } from '../../schema/types.js';
import { unwrap } from '../../schema/walk.js';
import { Arena } from '../arena.js';
import { columnLayout } from '../layout.js';
import type { BuildContext, ColumnBuilder } from './base.js';
import { BitBuilder, NumberBuilder, ObjectBuilder, UuidBuilder } from './fixed.js';
import { UnionBuilder } from './union.js';
import { BytesBuilder, InlineBuilder, ListBuilder, MapBuilder } from './variable.js';

const BUILDERS = {
  bits: BitBuilder,
  numbers: NumberBuilder,
  uuid: UuidBuilder,
  text: BytesBuilder,
  bytes: BytesBuilder,
  struct: InlineBuilder,
  list: ListBuilder,
  map: MapBuilder,
  objects: ObjectBuilder,
};

/** Types that reuse one another can double the number of columns with each level. */
const MAX_COLUMNS = 100_000;

export function createBuilder(root: Schema, memory: MemoryOptions | undefined, decoded: boolean): ColumnBuilder {
  let columns = 0;
  const context: BuildContext = {
    arena: new Arena(memory),
    decoded,
    used: 0,
    builderOf(schema) {
      if (++columns > MAX_COLUMNS) throw new ByteloomError('limit', `a table has at most ${MAX_COLUMNS} columns`);
      const layout = columnLayout(schema);
      const { type } = unwrap(schema);
      if (layout === 'struct' && refinedKind(type) === 'union') return new UnionBuilder(schema, context);
      const fixed = layout === 'list' && 'length' in type;
      return new (fixed ? InlineBuilder : BUILDERS[layout])(schema, context);
    },
  };
  return context.builderOf(root);
}
