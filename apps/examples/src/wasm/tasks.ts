export interface Totals {
  minutes: number;
  miles: number;
  /** Flights that are 15 minutes late or more. */
  late: number;
}

interface Exports {
  totals(delay: number, distance: number, rows: number): [number, number, number];
  zeroEarly(delay: number, rows: number): void;
}

/** The kernel's functions on one thread. They take views on `memory`, where a `byteOffset` is an address. */
export function tasksOf(module: WebAssembly.Module, memory: WebAssembly.Memory) {
  const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Exports;
  return {
    totals(delay: Int16Array, distance: Uint16Array): Totals {
      const [minutes, miles, late] = kernel.totals(delay.byteOffset, distance.byteOffset, delay.length);
      return { minutes, miles, late };
    },
    zeroEarly: (delay: Int16Array): void => kernel.zeroEarly(delay.byteOffset, delay.length),
  };
}

export type Tasks = ReturnType<typeof tasksOf>;
