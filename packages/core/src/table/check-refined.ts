import { isRefined, isScalar } from '../schema/scalars.js';
import { unwrap } from '../schema/walk.js';
import { DAY } from '../values/calendar.js';
import type { Column } from './column.js';
import { columnLayout } from './layout.js';

/** A quick test of whether a slot holds a date, a time or exactly one member, where the column is of such a type. */
function testOf({ schema, values, children }: Column): ((index: number) => boolean) | undefined {
  const { type } = unwrap(schema);
  if (!isRefined(type) || columnLayout(schema) === 'objects') return undefined;
  if (!isScalar(type)) {
    const members = children.map(({ validity }) => validity!);
    return (index) => members.reduce((count, member) => count + Number(member.get(index)), 0) === 1;
  }
  const counts = values as BigInt64Array;
  const day = BigInt(DAY[(type as { unit: 'ms' }).unit]);
  if (type.kind === 'timestamp') return (index) => counts[index]! % day === 0n;
  return (index) => counts[index]! >= 0n && counts[index]! < day;
}

/**
 * Checks a column of dates, times or unions whose memory did not come from a builder. Its children are not checked.
 * `reached` leaves out the slots that no row reaches, and `locate` gives an error the path of its slot.
 */
export function checkRefined(
  column: Column,
  locate: (error: unknown, index: number) => unknown,
  reached: (index: number) => boolean = () => true,
): Column {
  const isValid = testOf(column);
  let index = 0;
  try {
    // Reading the slot words the error, and passes over a null.
    for (; isValid && index < column.length; index++) if (!isValid(index) && reached(index)) column.read(index);
  } catch (error) {
    throw locate(error, index);
  }
  return column;
}
