import { ByteloomError } from '@byteloom/core';
import type { Settings } from '../options.js';
import { titleOf, tryPlace, type Placement } from './choose.js';

/** Other settings under which `length` bytes would fit. */
function alternatives({ schema, settings }: Placement, fits: (size: number) => boolean): string[] {
  const layouts = (['marshal', 'memory'] as const).filter((layout) => layout !== settings.layout);
  const pointerSize = settings.pointerSize === 8 ? 4 : 8;
  const packs = (nested: boolean) =>
    [1, 2, 4, 8].map((value) => [`Pack = ${value}${nested ? ' on every struct' : ''}`, { pack: { value, nested } }]);
  const changes = [
    ...layouts.map((layout) => [`layout: '${layout}'`, { layout }]),
    [`pointerSize: ${pointerSize}`, { pointerSize }],
    ...packs(false),
    ...packs(true),
  ] as [string, Partial<Settings>][];

  const seen = new Set<string>();
  return changes.flatMap(([label, change]) => {
    const other = tryPlace(schema, { ...settings, ...change });
    if (other instanceof ByteloomError || !fits(other.shape.size)) return [];
    // One Pack for each size is enough.
    const key = change.pack ? `${other.shape.size}` : label;
    return seen.size < seen.add(key).size ? [`${label} (${other.shape.size} bytes)`] : [];
  });
}

/** The error for input that is not one record, or with `many`, not a whole number of them. */
export function misfit(placement: Placement, length: number, many: boolean, offset?: number): ByteloomError {
  const { size } = placement.shape;
  const title = titleOf(placement.schema);
  const others = alternatives(placement, (other) => (many ? length % other === 0 : length === other));
  const advice = others.length > 0 ? [`It would fit with ${others.join(' or ')}.`] : [];
  if (!many && length > size) {
    const whole = length % size === 0;
    advice.push(
      whole ? `For ${length / size} records, use decodeTable or t.list.` : 'If more follows it, pass a subarray.',
    );
  }
  const problem = many
    ? `expected a multiple of ${size} bytes for ${title}, found ${length}, which leaves ${length % size}`
    : `expected ${size} bytes for ${title}, found ${length}`;
  return new ByteloomError(many || length < size ? 'truncated' : 'malformed', problem, {
    offset: offset ?? (many ? length - (length % size) : Math.min(length, size)),
    advice: advice.join(' ') || 'Check that both sides have the same declaration.',
  });
}
