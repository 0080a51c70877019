import { tasksOf } from '../dist/wasm/tasks.js';

export const totals = (module, memory, table) =>
  tasksOf(module, memory).totals(table.column('delay').values, table.column('distance').values);

export function fillAfterGate(gate, values, value) {
  Atomics.wait(gate, 0, 0);
  values.fill(value);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const grow = (memory) => memory.grow(1);
