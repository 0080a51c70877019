import type { LeafNode } from '@byteloom/core/plugin';
import { isNumberKind, storageOf, typeName } from '@byteloom/core/runtime';
import type { CSharpHints } from '../hints.js';
import type { Leaf } from '../leaves/leaf.js';
import { boolLeaf, enumLeaf, narrowPointerLeaf, numberLeaf } from '../leaves/numbers.js';
import { refusal, refuse } from './refuse.js';
import type { Settings } from './settings.js';

/** The UnmanagedType members that the marshaller takes for each kind of value, beside the defaults. */
function allowedAs(type: LeafNode, hints: CSharpHints): string[] {
  if (hints.type === 'nint' || hints.type === 'nuint') return ['SysInt', 'SysUInt', 'FunctionPtr'];
  if (hints.type === 'char' || (type.kind === 'string' && hints.array)) return ['I1', 'U1', 'I2', 'U2'];
  if (type.kind === 'string') return ['ByValTStr'];
  if (type.kind === 'bool') return ['Bool', 'I1', 'U1', 'VariantBool'];
  if (type.kind === 'decimal' && !hints.type) return ['Struct', 'Currency'];
  const kind = 'unit' in type || type.kind === 'f16' ? undefined : storageOf(type);
  if (!kind) return ['Struct'];
  const size = Number(kind.slice(1)) / 8;
  return kind[0] === 'f' ? [`R${size}`] : [`I${size}`, `U${size}`, ...(size === 4 ? ['Error'] : [])];
}

/** How a value that holds no other is stored. `hints` includes the CharSet that it inherits. */
export function leafOf(type: LeafNode, hints: CSharpHints, settings: Settings): Leaf {
  const { layout, little, parts } = settings;
  const marshalAs = layout === 'marshal' ? hints.marshalAs : undefined;
  parts.checks?.leaf(type, hints);
  if (marshalAs && !allowedAs(type, hints).includes(marshalAs)) {
    throw refusal(settings, hints, 'leafAs', hints.type ?? typeName(type), marshalAs, allowedAs(type, hints));
  }
  if (hints.type === 'char' || type.kind === 'string') return parts.fixedText(type, hints, settings);
  if (hints.type === 'Int128' || hints.type === 'UInt128') return parts.int128Leaf(hints.type, little);
  if (hints.type && settings.pointerSize === 4) return narrowPointerLeaf(hints.type === 'nint', little);
  if (isNumberKind(type.kind)) return numberLeaf(type.kind, little);
  switch (type.kind) {
    case 'bool':
      if (layout !== 'marshal' || marshalAs === 'I1' || marshalAs === 'U1') return boolLeaf('u8', little);
      return boolLeaf(marshalAs === 'VariantBool' ? 'i16' : 'i32', little);
    case 'enum':
      return enumLeaf(type, little);
    case 'uuid':
      return parts.guidLeaf(little);
    case 'decimal':
      if (marshalAs === 'Currency') return parts.decimals.currencyLeaf(little);
      return parts.decimals.decimalLeaf(little, layout === 'binary-writer');
    case 'timestamp':
      if (type.date) return parts.dateOnlyLeaf(type, little);
      return parts.dateTimes[layout === 'marshal' ? 'oleDateLeaf' : 'dateTimeLeaf'](type, little);
    case 'duration':
      return parts.timeSpanLeaf(type, little);
    default:
      throw refuse(hints, `${typeName(type)} has no layout`, 'Declare the type that it holds.');
  }
}
