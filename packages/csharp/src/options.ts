import { ByteloomError, type ByteOrder } from '@byteloom/core';
import type { OptionInfo } from '@byteloom/core/plugin';
import { checkChoice, checkOptionNames, describe } from '@byteloom/core/plugin';
import type { CSharpHints } from './hints.js';
import { settingsFrom, type Settings } from './layout/settings.js';
import { PARTS } from './all-parts.js';

declare module '@byteloom/core' {
  interface FormatHints {
    csharp: CSharpHints;
  }
}

/** How the C# program turns a struct into bytes. */
export type LayoutName = 'marshal' | 'memory' | 'binary-writer';

/** What the source code does not say about the program that makes the bytes. */
export interface LayoutOptions {
  /** May be left out when `marshal` and `memory` agree, or only one of them is possible. */
  layout?: LayoutName;
  /** The size of `nint`, `IntPtr` and pointers. Default 8. */
  pointerSize?: 4 | 8;
  /** Default `'little'`. */
  byteOrder?: ByteOrder;
  /** The code page of Ansi and BinaryWriter text, such as `'windows-1252'`. Default `'utf-8'`. */
  encoding?: string;
  /** What `CharSet.Auto` means: `'unicode'` on Windows and `'ansi'` elsewhere. */
  autoCharSet?: 'ansi' | 'unicode';
}

export const OPTIONS = {
  layout: {
    type: 'string',
    description: 'How C# made the bytes: Marshal.StructureToPtr, MemoryMarshal.AsBytes or BinaryWriter',
    choices: ['marshal', 'memory', 'binary-writer'],
  },
  pointerSize: { type: 'number', description: 'Bytes in nint, IntPtr and pointers (default 8)', choices: [4, 8] },
  byteOrder: { type: 'string', description: 'Byte order (default little)', choices: ['little', 'big'] },
  encoding: { type: 'string', description: 'Code page of Ansi text, such as windows-1252 (default utf-8)' },
  autoCharSet: {
    type: 'string',
    description: 'What CharSet.Auto means: unicode on Windows, ansi elsewhere',
    choices: ['ansi', 'unicode'],
  },
} as const satisfies Record<keyof LayoutOptions, OptionInfo>;

/** `generate` is here for views, which do not go through `createCodec`. */
const OPTION_NAMES = ['layout', 'pointerSize', 'byteOrder', 'encoding', 'autoCharSet', 'generate'];

const STRUCT_LAYOUT = ['pack', 'Pack', 'charSet', 'CharSet'];

/** Refuses what would otherwise be ignored, though it is meant to move fields. */
export function checkOptions(options: LayoutOptions): void {
  if (typeof options !== 'object' || options === null) {
    throw new ByteloomError(
      'argument',
      `options must be an object such as { layout: 'marshal' }, found ${describe(options)}`,
    );
  }
  for (const name of STRUCT_LAYOUT) {
    if (!(name in options)) continue;
    const advice = 'Put it in [StructLayout], or in a hint such as t.hint(struct, { csharp: { pack: 1 } }).';
    throw new ByteloomError('argument', `${name} belongs to a struct, and is not an option`, { advice });
  }
  checkOptionNames(options, OPTION_NAMES);
}

/** The options, checked. Until a layout is chosen, it is `marshal`. */
export function settingsOf(options: LayoutOptions): Settings {
  checkOptions(options);
  for (const [name, info] of Object.entries(OPTIONS)) {
    const value = options[name as keyof LayoutOptions];
    if (value !== undefined && 'choices' in info) checkChoice<unknown>(name, value, info.choices);
  }
  return settingsFrom(options, PARTS);
}
