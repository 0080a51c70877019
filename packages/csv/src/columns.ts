import type { Schema } from '@byteloom/core';
import { isScalar, scalarOf, textFormOf, unwrap, type BareNode, type TextForm } from '@byteloom/core/plugin';
import { nestedForm, untypedForm } from './nested.js';

/** One column of a file, as the schema describes it. */
export interface Column {
  readonly name: string;
  readonly schema: Schema;
  readonly type: BareNode;
  readonly nullable: boolean;
  readonly numeric: boolean;
  /** Whether the empty text is a value of this type. */
  readonly textual: boolean;
  readonly form: TextForm;
}

/** Whether each field is a column. Any other row, one that may be null included, is one column called `value`. */
export function isSpread(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  return type.kind === 'struct' && !nullable && type.fields.length > 0;
}

export function columnsOf(row: Schema, maxDepth: number): Column[] {
  const { type: root } = unwrap(row);
  const fields = root.kind === 'struct' && isSpread(row) ? root.fields : [{ name: 'value', type: row }];
  return fields.map(({ name, type: schema }) => {
    const { type, nullable } = unwrap(schema);
    const { kind } = type;
    const text = isScalar(type) && scalarOf(type).text;
    const nested = nestedForm(schema, maxDepth);
    return {
      name,
      schema,
      type,
      nullable: nullable || kind === 'any',
      numeric: text === 'number',
      textual: text === 'free' || (kind === 'enum' && '' in type.members),
      form: kind === 'any' ? untypedForm(nested) : isScalar(type) ? textFormOf(type) : nested,
    };
  });
}
