import {
  isWide,
  type DecodeGenerator,
  type EncodeGenerator,
  type NumberKind,
  type Sink,
  type Source,
} from '@byteloom/core/plugin';
import type { Leaf } from '../leaves/leaf.js';
import { directNumber, directOf, loadWords, storeWords } from './direct.js';
import { emitText, textEmitters } from './text.js';
import { dateOnlyEmitters, dateTimeEmitters, oleDateEmitters, timeOnlyEmitters } from './time.js';

/** The generated path for a leaf, where `at` is the expression for its offset. */
export interface LeafEmitters {
  read?(code: DecodeGenerator, into: Sink, at: string): void;
  write?(code: EncodeGenerator, from: Source, at: string): void;
}

function numberEmitters(kind: NumberKind, little: boolean): LeafEmitters {
  if (isWide(kind)) {
    return {
      read: (_, into, at) => into.setWords(...loadWords(at, little)),
      write: (code, from, at) => code.line(storeWords(at, little, from.words())),
    };
  }
  const { get, set } = directNumber(kind, little);
  return {
    read: (_, into, at) => into[kind === 'f16' ? 'setHalf' : 'set'](get('d', at)),
    write: (code, from, at) => code.line(set('d', at, kind === 'f16' ? from.half() : from.value())),
  };
}

function narrowPointerEmitters(signed: boolean, little: boolean): LeafEmitters {
  const highOf = (low: string) => (signed ? `${low} >> 31` : '0');
  return {
    read(code, into, at) {
      const low = code.const(`d.getInt32(${at}, ${little})`);
      into.setWords(low, highOf(low));
    },
    write(code, from, at) {
      const { low, high } = from.words();
      code.bailIf(`${high} !== ${highOf(low)}`);
      code.line(`d.setInt32(${at}, ${low}, ${little});`);
    },
  };
}

/** What a leaf has of its own. Where that is nothing, generated code calls its `read` or `write`. */
export function emittersOf(leaf: Leaf): LeafEmitters {
  const { form } = leaf;
  switch (form?.is) {
    case 'number':
      return numberEmitters(form.kind, form.little);
    case 'bool': {
      const { get, set } = directOf(leaf)!;
      return {
        read: (_, into, at) => into.set(get('d', at)),
        write: (code, from, at) => code.line(set('d', at, from.value())),
      };
    }
    case 'pointer':
      return narrowPointerEmitters(form.kind === 'i32', form.little);
    case 'Guid':
      return {
        read: (_, into, at) => into.setUuid(at, form.little),
        write: (_, from, at) => from.writeUuid(at, form.little),
      };
    case 'text':
      return textEmitters(form, leaf.size);
    case 'char':
      return { read: (code, into, at) => emitText(code, into, form.encoding, `(${at})`, `${at} + ${leaf.size}`) };
    case 'DateOnly':
      return dateOnlyEmitters(form.little);
    case 'TimeOnly':
      return timeOnlyEmitters(form.unit, form.little);
    case 'DateTime':
      return dateTimeEmitters(form.unit, form.little);
    case 'OLE date':
      return oleDateEmitters(form.little);
    default:
      return {};
  }
}
