import { ByteloomError, type Format } from '@byteloom/core';
import { createCodec, type Decoder, type Encoder, type Splitter } from '@byteloom/core/plugin';
import { coderOf } from './coders.js';

/** In a table, each row follows its size in four bytes. */
const framedDecoder = (row: Decoder): Decoder => ({
  name: row.name,
  read(reader) {
    const stop = reader.u32() + reader.position;
    const value = row.read(reader);
    if (reader.position === stop) return value;
    throw new ByteloomError('malformed', `the frame ends at byte ${stop}, but its row at ${reader.position}`);
  },
  emit(code, into) {
    const stop = code.const('d.getUint32(p, true) + (p += 4)', 'stop');
    code.inline(row, into);
    code.bailIf(`p !== ${stop}`);
  },
});

const framedEncoder = (row: Encoder): Encoder => ({
  name: row.name,
  write(writer, value) {
    const start = writer.claim(4);
    row.write(writer, value);
    writer.view.setUint32(start, writer.position - start - 4, true);
  },
  emit(code, from) {
    code.reserve(4);
    const start = code.const('(p += 4)', 'start');
    code.inline(row, from);
    code.line(`d.setUint32(${start} - 4, p - ${start}, true);`);
  },
});

const splitFrames: Splitter = ({ view, end: available }, maxRows) => {
  let [end, count] = [0, 0];
  while (count < maxRows && end + 4 <= available && end + 4 + view.getUint32(end, true) <= available) {
    end += 4 + view.getUint32(end, true);
    count++;
  }
  return count > 0 ? { start: 0, end, count } : undefined;
};

/** Fields in order, little-endian, with a four-byte count before text and lists and a flag before a nullable value. */
const frames: Format = {
  name: 'frames',
  extensions: ['.frames'],
  codec(schema, options) {
    const { decoder, encoder } = coderOf(schema);
    const wire = {
      valueDecoder: () => decoder,
      valueEncoder: () => encoder,
      rowDecoder: () => framedDecoder(decoder),
      rowEncoder: () => framedEncoder(encoder),
      sections: () => [undefined],
      splitter: () => splitFrames,
    };
    return createCodec(schema, wire, options);
  },
};

export default frames;
