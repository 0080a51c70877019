import { ByteloomError, type TypedArray } from '@byteloom/core';
import { Type, type DataType, type Field } from '@uwdata/flechette';

/** One column of one record batch, not yet checked. A flechette Batch is one. */
export interface ArrowArray {
  readonly length: number;
  readonly nullCount: number;
  readonly validity?: Uint8Array | null;
  readonly values?: TypedArray;
  readonly offsets?: TypedArray;
  readonly sizes?: TypedArray;
  /** Which member of a union each slot holds. */
  readonly typeIds?: TypedArray;
  /** The buffers that a view type points into. */
  readonly data?: readonly Uint8Array[];
  readonly children?: readonly ArrowArray[];
  readonly dictionary?: { readonly data: readonly ArrowArray[] };
}

export interface ArrowSchema {
  readonly fields: Field[];
  readonly metadata?: Map<string, string> | null;
}

export const childrenOf = (type: DataType): Field[] => ('children' in type ? type.children : []);

/** The fields with distinct names, as in CSV: a second `id` is `id_2`, unless another field is called that. */
export function distinct(fields: readonly Field[]): Field[] {
  const [taken, repeats] = [new Set(fields.map(({ name }) => name)), new Map<string, number>()];
  return fields.map((field) => {
    let count = (repeats.get(field.name) ?? 0) + 1;
    while (count > 1 && taken.size === taken.add(`${field.name}_${count}`).size) count++;
    repeats.set(field.name, count);
    return count > 1 ? { ...field, name: `${field.name}_${count}` } : field;
  });
}

export const nameOf = ({ typeId }: { typeId: number }): string =>
  Object.entries(Type).find(([, id]) => id === typeId)?.[0] ?? `type ${typeId}`;

/** Counts the bytes that compression, dictionaries, runs and views expand to, before they are allocated. */
export class Budget {
  #spent = 0;

  constructor(private readonly limit: number) {}

  readonly spend = (bytes: number): number => {
    if ((this.#spent += bytes) <= this.limit && bytes < 2 ** 31) return bytes;
    const problem = `the data expands to at least ${this.#spent} bytes, over the limit of ${Math.min(this.limit, 2 ** 31)}`;
    throw new ByteloomError('limit', problem, {
      advice: 'Raise maxDecompressedBytes if it is meant to be this large.',
    });
  };
}
