import type { LeafNode } from '@byteloom/core/plugin';
import type { CSharpHints } from '../hints.js';
import { ansi, utf16, type Encoding } from '../leaves/encodings.js';
import type { Leaf } from '../leaves/leaf.js';
import { charLeaf, textLeaf } from '../leaves/text.js';
import { refuse } from './refuse.js';
import type { Settings } from './settings.js';

function encodingOf(hints: CSharpHints, settings: Settings): Encoding {
  if (settings.layout === 'memory') return utf16(settings.little);
  const stated = /^[IU][12]$/.test(hints.marshalAs ?? '') && (hints.marshalAs![1] === '1' ? 'ansi' : 'unicode');
  const charSet = stated || (hints.charSet === 'auto' ? settings.autoCharSet : (hints.charSet ?? 'ansi'));
  if (!charSet) {
    const advice = "Pass autoCharSet: 'unicode' for Windows or 'ansi' for other systems.";
    throw refuse(hints, 'CharSet.Auto depends on the system that made the bytes', advice);
  }
  if (charSet === 'unicode') return utf16(settings.little);
  if (hints.array !== 'fixed') return ansi(settings);
  throw refuse(
    hints,
    'a fixed char buffer does not marshal correctly as Ansi',
    "Use CharSet.Unicode, or layout: 'memory'.",
  );
}

/** How a char, or a string of fixed size, is stored. */
export function fixedText(type: LeafNode, hints: CSharpHints, settings: Settings): Leaf {
  if (hints.type === 'char') return charLeaf(encodingOf(hints, settings), type.kind === 'u16');
  if (hints.length === undefined) {
    const advice =
      "Give it [MarshalAs(UnmanagedType.ByValTStr, SizeConst = N)], which is the hint { csharp: { length: N } }, or pass layout: 'binary-writer'.";
    throw refuse(hints, 'a string has no fixed size', advice);
  }
  if (settings.layout === 'memory' && (hints.array ?? 'ByValArray') === 'ByValArray') {
    throw refuse(hints, 'in memory this field is a reference', "Pass layout: 'marshal', or use a fixed char buffer.");
  }
  return textLeaf(encodingOf(hints, settings), hints.length, !hints.array);
}
