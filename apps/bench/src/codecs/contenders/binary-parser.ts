// @ts-expect-error -- the package's exports hide its types
import { Parser } from 'binary-parser';
import type { Factory, Operations } from '../contract.js';
import { structOf } from '../declarations.js';

// prettier-ignore
const METHODS = {
  Int8: 'int8', Uint8: 'uint8', Int16: 'int16le', Uint16: 'uint16le', Int32: 'int32le', Uint32: 'uint32le',
  Float32: 'floatle', Float64: 'doublele',
};

export const binaryParser: Factory<Operations> = (data) => {
  const { fields, size } = structOf(data);
  const one = new Parser();
  let at = 0;
  for (const field of fields) {
    if (field.offset > at) one.seek(field.offset - at);
    if (field.access === 'Text') one.string(field.name, { length: field.size, stripNull: true });
    else one[METHODS[field.access]](field.name);
    at = field.offset + field.size;
  }
  if (size > at) one.seek(size - at);
  const many = new Parser().array('rows', { type: one, readUntil: 'eof' });
  return { toRows: (bytes) => many.parse(bytes).rows, decode: (bytes) => one.parse(bytes) };
};
