import type { DecodeGenerator, Sink } from '@byteloom/core/plugin';
import type { Encoding } from '../leaves/encodings.js';
import type { LeafForm } from '../leaves/leaf.js';
import { isAscii } from '../leaves/text.js';
import type { LeafEmitters } from './leaves.js';

/** Reads the text between two offsets. */
export function emitText(code: DecodeGenerator, into: Sink, encoding: Encoding, start: string, stop: string): void {
  const decoded = () => into.set(`${code.capture(encoding.decode, 'decode')}(b, ${start}, ${stop})`);
  if (encoding.name === 'utf-8') return into.setText(start, stop);
  if (encoding.unit === 2) return decoded();
  code.block(`if (${code.capture(isAscii, 'isAscii')}(b, ${start}, ${stop}))`, () => into.setText(start, stop));
  code.block('else', decoded);
}

/** For text in a field of `size` bytes. */
export function textEmitters({ encoding, terminated, measure }: LeafForm & { is: 'text' }, size: number): LeafEmitters {
  const room = terminated ? size - encoding.unit : size;
  return {
    read(code, into, at) {
      const stop = code.const(`${code.capture(measure, 'measure')}(b, ${at}, ${at} + ${size})`, 'stop');
      emitText(code, into, encoding, `(${at})`, stop);
    },
    write:
      encoding.name !== 'utf-8'
        ? undefined
        : (code, from, at) => {
            const run = from.text();
            code.bailIf(`${run.size} > ${room}`);
            // Text that turns out too long spills only into memory that is not yet output.
            const stop = run.write(`(${at})`);
            code.bailIf(`${stop} > ${at} + ${room}`);
            // The host's encoder stops short at the end of memory, which would pass for text that fits.
            if (!run.exact) code.bailIf(`${stop} > b.length - 4`);
            if (terminated) code.bailIf(`${code.capture(measure, 'measure')}(b, ${at}, ${stop}) !== ${stop}`);
            const k = code.name('k');
            code.line(`for (let ${k} = ${stop}; ${k} < ${at} + ${size}; ${k}++) b[${k}] = 0;`);
          },
  };
}
