import { ByteloomError } from '@byteloom/core';
import type { Splitter, Wire } from '@byteloom/core/plugin';
import { misfit } from '../layout/misfit.js';
import { titleOf, type Placement } from '../layout/placement.js';
import type { VaryingWire } from './binary-writer.js';
import { countOf, shapeDecoder, type FixedWire } from './fixed.js';
import { splitterOf } from './split.js';

function fixedSplitter(placement: Placement, consumed = 0): Splitter {
  const { size } = placement.shape;
  return ({ end }, maxRows, ended) => {
    const count = Math.min(Math.floor(end / size), maxRows);
    if (count === 0 && ended && end > 0) throw misfit(placement, consumed + end, true, 0);
    consumed += count * size;
    return count > 0 ? { start: 0, end: count * size, count } : undefined;
  };
}

function fixedRows(wire: FixedWire): Wire {
  const placement = wire.placement();
  const { shape, settings } = placement;
  return {
    ...wire,
    rowSize: shape.size,
    rowDecoder(columns) {
      if (!columns || shape.kind !== 'struct') return shapeDecoder(shape, settings.parts);
      return shapeDecoder({ ...shape, members: shape.members.filter(({ name }) => columns.has(name)) }, settings.parts);
    },
    rowEncoder: wire.valueEncoder,
    sections: (reader) => [countOf(placement, reader)],
    splitter: () => fixedSplitter(placement),
    cuts: () => ({
      start: 0,
      guess(bytes, from, base) {
        const at = Math.ceil((base + from) / shape.size) * shape.size - base;
        return at < bytes.length ? at : -1;
      },
      splitter: ({ offset }) => fixedSplitter(placement, offset),
    }),
  };
}

function noRows(wire: FixedWire): Wire {
  function noTable(): never {
    const advice = `Make the codec for ${titleOf(wire.placement().schema)}, or give the array a length.`;
    throw new ByteloomError('schema', 'rows that are arrays with no length cannot be told apart', { advice });
  }

  return { ...wire, rowDecoder: noTable, rowEncoder: noTable, sections: noTable, splitter: noTable };
}

const varyingRows = (wire: VaryingWire): Wire => ({
  ...wire,
  rowDecoder: (columns) => wire.rowCoder(columns).decoder,
  rowEncoder: () => wire.rowCoder().encoder,
  sections: () => [undefined],
  splitter: () => splitterOf(wire.root),
});

/** Adds tables and streams, whose rows are values back to back. */
export function withRows(wire: FixedWire | VaryingWire): Wire {
  if ('root' in wire) return varyingRows(wire);
  return wire.open ? noRows(wire) : fixedRows(wire);
}
