export const increment = (value: number): number => value + 1;

export function advance(cell: Int32Array): void {
  cell[0] = (Math.imul(cell[0]!, 31) + 7) | 0;
}

export function mark(cell: Int32Array, value: number): void {
  cell[0] = value;
}

/** One step of a costly stencil over a strip. `input` is one cell longer than `out` at each end. */
export function relax(out: Float64Array, input: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    let value = (input[i]! + input[i + 1]! + input[i + 2]!) / 3;
    for (let round = 0; round < 24; round++) value = Math.sqrt(value * value + 1) - 0.04;
    out[i] = value;
  }
}

/** The minutes of delay for each hour in the air, at 500 miles an hour. */
export function delayRate(out: Float64Array, delay: ArrayLike<number>, distance: ArrayLike<number>): void {
  for (let i = 0; i < out.length; i++) out[i] = delay[i]! / (distance[i]! / 500);
}

// The peers pass a task one argument.
export const delayRateOf = (columns: Parameters<typeof delayRate>): void => delayRate(...columns);
export const next = (value: number): number => (Math.imul(value, 31) + 7) | 0;
