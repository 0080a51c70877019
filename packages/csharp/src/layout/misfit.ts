import { ByteloomError } from '@byteloom/core/runtime';
import { titleOf, tryPlace, type Placement } from './placement.js';
import type { Settings } from './settings.js';

/** The sizes that other settings would give, each with how to ask for it. */
function alternativesTo({ schema, settings }: Placement): { label: string; size: number }[] {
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
    if (other instanceof ByteloomError) return [];
    // One Pack for each size is enough.
    const key = change.pack ? `${other.shape.size}` : label;
    return seen.size < seen.add(key).size ? [{ label, size: other.shape.size }] : [];
  });
}

// A server may get many packets of the wrong size.
const alternatives = /* @__PURE__ */ new WeakMap<Placement, ReturnType<typeof alternativesTo>>();

/** The error for input that is not one record, or with `many`, not a whole number of them. */
export function misfit(placement: Placement, length: number, many: boolean, offset?: number): ByteloomError {
  const { size } = placement.shape;
  const title = titleOf(placement.schema);
  if (!alternatives.has(placement)) alternatives.set(placement, alternativesTo(placement));
  const fitting = alternatives
    .get(placement)!
    .filter((other) => (many ? length % other.size === 0 : length === other.size));
  const others = fitting.map((other) => `${other.label} (${other.size} bytes)`);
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
