import { inferSchema, initParser, type Parser } from 'udsv';
import { columnOf } from '../columns.js';
import type { Factory, Operations } from '../contract.js';
import { toText } from './builtin-json.js';

/** It parses straight into an array for each column, with a parser that is generated once. It does not write. */
export const udsv: Factory<Operations> = ({ schema: { fields } }) => {
  let parser: Parser | undefined;
  function parserFor(text: string): Parser {
    const schema = inferSchema(text, { col: ',' });
    schema.cols.forEach((column, at) => (column.type = fields[at]!.type.kind === 'string' ? 's' : 'n'));
    return initParser(schema);
  }
  return {
    toTable(bytes) {
      const text = toText(bytes);
      const arrays = (parser ??= parserFor(text)).typedCols<unknown[]>(text);
      return { length: arrays[0]!.length, children: arrays.map((items, at) => columnOf(fields[at]!.type, items)) };
    },
  };
};
