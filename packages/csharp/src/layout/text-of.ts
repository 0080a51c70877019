import type { LeafNode } from '@byteloom/core/plugin';
import type { CSharpHints } from '../hints.js';
import { ansi, utf16, type Encoding } from '../leaves/encodings.js';
import type { Leaf } from '../leaves/leaf.js';
import { charLeaf, textLeaf } from '../leaves/text.js';
import { refusal } from './refuse.js';
import type { Settings } from './settings.js';

function encodingOf(hints: CSharpHints, settings: Settings): Encoding {
  if (settings.layout === 'memory') return utf16(settings.little);
  const stated = /^[IU][12]$/.test(hints.marshalAs ?? '') && (hints.marshalAs![1] === '1' ? 'ansi' : 'unicode');
  const charSet = stated || (hints.charSet === 'auto' ? settings.autoCharSet : (hints.charSet ?? 'ansi'));
  if (!charSet) {
    throw refusal(settings, hints, 'autoCharSet');
  }
  if (charSet === 'unicode') return utf16(settings.little);
  if (hints.array !== 'fixed') return ansi(settings);
  throw refusal(settings, hints, 'fixedAnsi');
}

/** How a char, or a string of fixed size, is stored. */
export function fixedText(type: LeafNode, hints: CSharpHints, settings: Settings): Leaf {
  if (hints.type === 'char') return charLeaf(encodingOf(hints, settings), type.kind === 'u16');
  if (hints.length === undefined) {
    throw refusal(settings, hints, 'noLength');
  }
  if (settings.layout === 'memory' && (hints.array ?? 'ByValArray') === 'ByValArray') {
    throw refusal(settings, hints, 'textReference');
  }
  return textLeaf(encodingOf(hints, settings), hints.length, !hints.array);
}
