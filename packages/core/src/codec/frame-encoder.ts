import { PREFIX_SIZES, type Frame } from './frame-prefix.js';
import type { WireWriter } from './wire-io.js';
import type { Encoder } from './wire.js';

/** Writes the varint before a message that has one byte of room for it, and returns where the message then ends. */
function closeVarint(writer: WireWriter, start: number, stop: number): number {
  let length = stop - start;
  const more = Math.floor((31 - Math.clz32(length | 1)) / 7);
  writer.position = stop;
  writer.reserve(more);
  const { data } = writer;
  if (more > 0) data.copyWithin(start + more, start, stop);
  let at = start - 1;
  for (; length > 127; length >>>= 7) data[at++] = length | 128;
  data[at] = length;
  return stop + more;
}

/** Writes each row in a frame. A generated module reaches what its code needs through `inner` and `closeVarint`. */
export function frameEncoder(frame: Frame, inner: Encoder): Encoder {
  const [size, little] = [PREFIX_SIZES[frame], frame === 'u32le'];
  const write: Encoder['write'] = (writer, value) => {
    const start = writer.claim(size) + size;
    inner.write(writer, value);
    if (frame === 'grpc') writer.data[start - size] = 0;
    if (frame === 'delimited') writer.position = closeVarint(writer, start, writer.position);
    else writer.view.setUint32(start - 4, writer.position - start, little);
  };
  const emit: Encoder['emit'] = (code, from) => {
    code.reserve(size);
    if (frame === 'grpc') code.line('b[p] = 0;');
    const start = code.const(`(p += ${size})`, 'start');
    code.inline(inner, from);
    if (frame !== 'delimited') return code.line(`d.setUint32(${start} - 4, p - ${start}, ${little});`);
    code.line(`if (p - ${start} < 128) b[${start} - 1] = p - ${start};`);
    code.line(`else { p = ${code.capture(closeVarint, 'closeVarint')}(w, ${start}, p); b = w.data; d = w.view; }`);
  };
  return Object.assign({ name: inner.name, write, emit: inner.emit && emit }, { inner, closeVarint });
}
