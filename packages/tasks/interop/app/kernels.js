export const echo = (value) => value;
export const rows = (table) => table.toRows();
export const fill = (out, value) => void out.fill(value);

export function mix(out, input, salt) {
  for (let i = 0; i < out.length; i++) out[i] = Math.imul(out[i], 31) + input[i % input.length] + salt;
}

export async function fibonacci(n) {
  this.send(n);
  if (n < 2) return n;
  return (await this.submit('fibonacci', [n - 1])) + (await this.submit('fibonacci', [n - 2]));
}

export function fail() {
  throw Object.assign(new RangeError('sensor offline'), { sensor: 7 });
}

export const throwLater = () => new Promise(() => setTimeout(fail));
export const closeSelf = () => new Promise(() => self.close());

export function forever(count) {
  for (;;) Atomics.add(count, 0, 1);
}
